// Every world fits into an import as compact UTF-8. Indented, or saved as UTF-16, it may not.
import { decoded } from "./text.js";

const IMPORT_BYTES = 16 * 2 ** 20;

type Body = string | Uint8Array<ArrayBuffer>;

export const fitsAnImport = (body: Body): boolean =>
  (typeof body === "string" ? new TextEncoder().encode(body) : body).length <= IMPORT_BYTES;

/** A document that is too large as it stands is sent without its white space. */
export function sizedForImport(body: Body): Body {
  if (fitsAnImport(body)) return body;
  try {
    return JSON.stringify(JSON.parse(typeof body === "string" ? body : decoded(body)));
  } catch {
    // The sandbox says what is wrong with it.
    return body;
  }
}
