// Keeps a user's text from acting on a terminal or a log.

/** Control characters, the other line breaks, and the marks that turn the direction of text. */
const ACTIVE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

/** One line, whatever it holds. The escapes are JSON's, so JSON stays the same JSON. */
export const printable = (line: string): string =>
  line.replaceAll(ACTIVE, (it) => (it === "\n" ? "\\n" : `\\u${it.charCodeAt(0).toString(16).padStart(4, "0")}`));

/** For a log, each of whose entries is one line with its line break. */
export const logToStandardError = (entry: string): void =>
  void process.stderr.write(`${printable(entry.replace(/\n$/, ""))}\n`);
