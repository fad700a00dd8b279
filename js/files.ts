// The files and folders that a user names.
import { readFileSync } from "node:fs";
import { decoded, encodingOf } from "./text.js";

const REASONS: Record<string, string> = {
  ENOENT: "there is no such file",
  EISDIR: "it is a folder",
  EEXIST: "it is a file",
  ENOTDIR: "a part of the path is a file",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EROFS: "the disk is read-only",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
};

/** Nothing unless it is one of the usual causes. */
export const reasonOf = (error: unknown): string | undefined => REASONS[(error as NodeJS.ErrnoException).code ?? ""];

export function fileFailure(action: string, error: unknown): Error {
  return new Error(`Can't ${action}: ${reasonOf(error) ?? (error as Error).message}.`);
}

/** `file` may be 0, for standard input. */
export function readBytes(file: string | 0): Uint8Array<ArrayBuffer> {
  try {
    return readFileSync(file);
  } catch (error) {
    throw fileFailure(`read ${file || "standard input"}`, error);
  }
}

export function readText(file: string): string {
  const bytes = readBytes(file);
  let text;
  try {
    text = decoded(bytes);
  } catch {
    throw new Error(`${file} is not valid ${encodingOf(bytes).toUpperCase()}. Save it as UTF-8.`);
  }
  if (text.includes("\0")) throw new Error(`${file} is not text. Save it as UTF-8.`);
  if (!text.trim()) throw new Error(`${file} is empty.`);
  return text;
}
