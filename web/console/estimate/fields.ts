// Tells a row's name, part number, quantity and price apart: by their columns, or else by their looks.
import { readAmount } from "../amount.js";
import type { Columns } from "./header.js";

export interface Fields {
  name: string;
  number?: string;
  /** As it was written. */
  quantity?: string;
  price?: string;
  /** A bare number before the name, which only the other rows show to be a line's number or a quantity. */
  first?: number;
  operation?: string;
}

const NUMBER = String.raw`-?\d+(?:[.,]\d+)?`;
const UNIT = String.raw`(?:pcs?|pce|pieces|ea|each|off|units?)\.?`;
const MARKED = String.raw`(${NUMBER}) ?(?:[x×*]|${UNIT})|(?:[x×]|(?:qty|quantity)[.:=]?) ?(${NUMBER})`;
const COUNT = new RegExp(`^\\(?(?:${MARKED})\\)?$`, "i");
const DATE_OR_YEARS = /^\d{1,4}([-/.])\d{1,2}\1\d{1,4}$|^(19|20)\d\d-(19|20)?\d\d$/;

const countIn = (text: string): string | undefined => COUNT.exec(text)?.slice(1).find(Boolean);
const isWhole = (text: string): boolean => /^-?\d{1,5}$/.test(text);
const isYear = (text: string): boolean => /^(19|20)\d\d$/.test(text);
const isAmount = (text: string): boolean =>
  !/^\d+$/.test(text) && readAmount(text.replace(/^[@-] ?/, "")) !== undefined;
const unwrapped = (text: string): string => text.replace(/^[([#]+(\S+?)[)\]]*$/, "$1");

const isCode = (text: string): boolean =>
  /^[a-z\d][a-z\d./-]{5,}$/i.test(text) && /(\d.*){3}/.test(text) && !isAmount(text) && !DATE_OR_YEARS.test(text);

/** Takes counts, prices and codes off both ends of a cell's words. Bare numbers too, if they can't be the name's. */
function peeled(cell: string, takesBareNumbers: boolean): string[] {
  const words = cell
    .replace(/^[-–•*·] /, "")
    .replace(/^(\d+)×(?=\S)/, "$1× ")
    .replaceAll(/(?<=[$@]) (?=[$\d])/g, "")
    .split(" ");
  const [before, after]: string[][] = [[], []];
  const standsAlone = (text: string): boolean => Boolean(countIn(text)) || isAmount(text) || isCode(unwrapped(text));
  while (words.length > 1) {
    const [pair, word] = [words.slice(-2).join(" "), words.at(-1)!];
    // "M6 x 20" is a size.
    if (/^m?\d{1,2} x \d+$/i.test(words.slice(-3).join(" "))) break;
    const isCount = takesBareNumbers && isWhole(unwrapped(word)) && (after.length > 0 || Number(unwrapped(word)) <= 12);
    if (countIn(pair) && /^(\D|.* \D)/.test(pair) && words.length > 2) after.unshift(words.splice(-2).join(" "));
    else if (standsAlone(word) || (isCount && !isYear(word))) after.unshift(words.pop()!);
    else if (/^([-–@:]|ea|each)$/.test(word)) words.pop();
    else break;
  }
  while (words.length > 1) {
    const [pair, word] = [words.slice(0, 2).join(" "), words[0]];
    const isBare = /^\d{1,3}[.)]$/.test(word) || (takesBareNumbers && /^\d{1,3}$/.test(word));
    if (countIn(pair) && /^(\D|.* \D)/.test(pair) && words.length > 2) before.push(words.splice(0, 2).join(" "));
    else if (isBare || standsAlone(word)) before.push(words.shift()!);
    else if (/^[-–:]$/.test(word)) words.shift();
    else break;
  }
  return [...before, words.join(" "), ...after];
}

export function byLooks(row: string[]): Fields {
  const cells = row.filter(Boolean);
  const hasBareCell = cells.some((cell) => isWhole(cell));
  const pieces = cells.flatMap((cell) =>
    countIn(cell) || isAmount(cell) ? [cell] : peeled(cell, !hasBareCell).map(unwrapped),
  );
  const [words, leading, numbers]: string[][] = [[], [], []];
  const fields: Fields = { name: "" };
  for (const piece of pieces) {
    if (countIn(piece)) fields.quantity ??= countIn(piece);
    else if (/^\d{1,3}[.)]$/.test(piece) || DATE_OR_YEARS.test(piece)) continue;
    else if (isWhole(piece) && words.length === 0 && !fields.number) leading.push(piece);
    else if (isWhole(piece) || isAmount(piece)) numbers.push(piece);
    else if (isCode(piece) && !fields.number) fields.number = piece;
    else words.push(piece);
  }
  // Of several numbers the first is the quantity, also as "2.00". By itself, only a small whole one is.
  const [next = ""] = numbers;
  const isCount = numbers.length > 1 ? /^-?\d{1,4}$|^\d{1,2}[.,](00?|5)$/.test(next) : /^-?\d{1,2}$/.test(next);
  fields.quantity ??= leading[1] ?? (isCount ? numbers.shift() : undefined);
  return {
    ...fields,
    name: words.join(", ").replace(/[\s,:–-]+$/, ""),
    price: numbers.length > 0 ? readAmount(numbers[0].replace(/^@/, "")) : undefined,
    first: leading.length > 0 && fields.quantity === undefined ? Number(leading[0]) : undefined,
  };
}

export function byColumns(row: string[], columns: Columns): Fields {
  const cell = (kind: keyof Columns): string | undefined => row[columns[kind] ?? -1] || undefined;
  const written = cell("name") ?? "";
  const pieces = cell("quantity") ? [written] : peeled(written, false);
  const counts = pieces.map(countIn).filter(Boolean);
  const name = counts.length > 0 ? pieces.filter((piece) => !countIn(piece)).join(" ") : written;
  const quantity = cell("quantity");
  return {
    name: [name, cell("side")].filter(Boolean).join(" "),
    number: cell("number"),
    quantity: quantity ? (countIn(quantity) ?? quantity) : counts[0],
    price: readAmount(cell("price") ?? ""),
    operation: cell("operation"),
  };
}
