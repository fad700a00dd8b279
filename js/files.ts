// The files and folders that a user names.
import { readFileSync } from "node:fs";

const REASONS: Record<string, string> = {
  ENOENT: "there is no such file",
  EISDIR: "it is a folder",
  EEXIST: "it is a file",
  ENOTDIR: "a part of the path is a file",
  EACCES: "permission is denied",
};

export function fileFailure(action: string, error: unknown): Error {
  const { code = "", message } = error as NodeJS.ErrnoException;
  return new Error(`Can't ${action}: ${REASONS[code] ?? message}.`);
}

/** `file` may be 0, for standard input. */
export function readBytes(file: string | 0): Uint8Array<ArrayBuffer> {
  try {
    return readFileSync(file);
  } catch (error) {
    throw fileFailure(`read ${file || "standard input"}`, error);
  }
}

/** UTF-8 or UTF-16, with or without a byte-order mark. */
export function readText(file: string): string {
  const bytes = readBytes(file);
  const [first, second] = bytes;
  const encoding = first === 0xfe || first === 0 ? "utf-16be" : first === 0xff || second === 0 ? "utf-16le" : "utf-8";
  let text;
  try {
    text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw new Error(`${file} is not valid ${encoding.toUpperCase()}. Save it as UTF-8.`);
  }
  if (text.includes("\0")) throw new Error(`${file} is not text. Save it as UTF-8.`);
  if (!text.trim()) throw new Error(`${file} is empty.`);
  return text;
}
