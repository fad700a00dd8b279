// Text as editors and shells save it.

/** UTF-8 or UTF-16, with or without a byte-order mark. */
export function encodingOf([first, second]: Uint8Array): string {
  return first === 0xfe || first === 0 ? "utf-16be" : first === 0xff || second === 0 ? "utf-16le" : "utf-8";
}

/** Throws if the bytes are not valid in their encoding. */
export const decoded = (bytes: Uint8Array): string => new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
