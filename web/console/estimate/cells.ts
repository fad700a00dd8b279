// Cuts pasted text into rows and cells.
import Papa from "papaparse";

export interface Table {
  /** Without the empty ones. */
  rows: string[][];
  /** False for a PDF's text, where only spaces part the cells and an empty cell leaves no trace. */
  hasColumns: boolean;
}

/** The least likely to be part of a cell comes first. */
const DELIMITERS = ["\t", ";", "|", ","];
const NO_VALUE = /^([-–—]+|n\/?a|nan|null|none|tb[ac]|#[a-z/0]+[!?]|#n\/a)$/i;

/** In `$1,234.50` and `Grille 189,00` the comma parts no cells. */
const THOUSANDS = /(?<=(?:\$|\w +)\d{1,3}),(?=\d{3}\.\d\d)/g;
const DECIMAL_COMMA = /(?<=\w +\$?[\d.]+),(?=\d\d(?: |$))/g;

function delimiterOf(lines: string[]): string | undefined {
  const bare = lines.map((line) => line.replaceAll(DECIMAL_COMMA, "").replaceAll(/"[^"]*"/g, ""));
  const share = (mark: string): number => bare.filter((line) => line.includes(mark)).length / lines.length;
  const most = Math.max(...DELIMITERS.map(share));
  // A title may have none, and a name may have another.
  return DELIMITERS.find((mark) => share(mark) >= Math.max(0.6 * most, mark === "," ? 0.4 : 0.25));
}

function split(text: string, delimiter: string): string[][] {
  // People put a space between a delimiter and a quote.
  const tight = text.replaceAll(new RegExp(`(?<=^|[${delimiter}]) +(?=")`, "gm"), "");
  const { data, errors } = Papa.parse<string[]>(tight, { delimiter, newline: "\n" });
  // A quote that is never closed would swallow the rows below it.
  return errors.length === 0 ? data : text.split("\n").map((line) => line.split(delimiter));
}

function tidy(written: string): string {
  // A spreadsheet keeps a code as text by writing ="0123" or '0123.
  const cell = written
    .replaceAll(/[\s\p{Cc}]+/gu, " ")
    .trim()
    .replace(/^="(.*)"$|^'(?=\d)/, "$1");
  if (/^\d\.\d+e[+-]0[0-5]$/i.test(cell)) return Number(cell).toFixed(2);
  return NO_VALUE.test(cell) ? "" : cell;
}

export function tableOf(pasted: string): Table {
  const text = pasted
    .normalize("NFKC")
    .replaceAll(/[\u00ad\u200b\u200e\u200f\u2060\ufeff]/g, "")
    .replaceAll(/\r\n?|[\f\v\u2028\u2029]/g, "\n")
    .replace(/^"?sep=."?\n/i, "")
    .replaceAll(THOUSANDS, "");
  const hasContent = (line: string): boolean => /[\p{L}\p{N}]/u.test(line);
  const lines = text.split("\n").filter(hasContent);
  const delimiter = delimiterOf(lines);
  const rows = delimiter ? split(text, delimiter) : lines.map((line) => line.trim().split(/\s{2,}|\t/));
  return {
    rows: rows.map((row) => row.map(tidy)).filter((row) => row.some(hasContent)),
    hasColumns: Boolean(delimiter),
  };
}
