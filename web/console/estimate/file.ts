import { decoded } from "../../../js/text.js";

/** The text of a CSV file. Excel on Windows saves one in the system's own encoding. */
export function textOf(bytes: Uint8Array): string {
  const start = String.fromCharCode(...bytes.slice(0, 4));
  if (["%PDF", "PK\x03\x04", "\xd0\xcf\x11\xe0"].includes(start))
    throw new Error("This is a PDF or a workbook, not a CSV file. Open it, copy its rows, and paste them here.");
  try {
    return decoded(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}
