// Headers cross to and from the engine as text, with a `name:value` on each line.

/** Names and values by turns, as node:http takes them. */
export function headerList(lines: string): string[] {
  const list: string[] = [];
  for (let start = 0; start < lines.length;) {
    const feed = lines.indexOf("\n", start);
    const end = feed < 0 ? lines.length : feed;
    const colon = lines.indexOf(":", start);
    if (colon > start && colon < end) list.push(lines.slice(start, colon), lines.slice(colon + 1, end));
    start = end + 1;
  }
  return list;
}

export function headerPairs(lines: string): [string, string][] {
  const list = headerList(lines);
  return list.flatMap((name, at): [string, string][] => (at % 2 ? [] : [[name, list[at + 1]]]));
}

export const BEYOND_ASCII = /[\u0080-\uffff]/;

/** Node and fetch give a header's bytes as one character each. Bytes that aren't UTF-8 become U+FFFD. */
export function decodeHeaderBytes(text: string): string {
  if (!BEYOND_ASCII.test(text)) return text;
  return new TextDecoder().decode(Uint8Array.from(text, (character) => character.charCodeAt(0)));
}

export function encodeHeaderBytes(text: string): string {
  if (!BEYOND_ASCII.test(text)) return text;
  return Array.from(new TextEncoder().encode(text), (byte) => String.fromCharCode(byte)).join("");
}
