// Reads an estimate as it is pasted from a spreadsheet, a CSV file or a PDF. Every row is accounted for.
import { tableOf } from "./cells.js";
import { byColumns, byLooks, type Fields } from "./fields.js";
import { type Columns, columnsOf, firstNumberUnder, isHeader } from "./header.js";

export interface Part {
  name?: string;
  part_number?: string;
  quantity: number;
}

export interface Row {
  text: string;
  /** Absent if the row can't be added. */
  part?: Part;
  price?: string;
  /** Why it is left out, until the user says otherwise. */
  leftOut?: string;
  /** True if a match in the catalogue should overrule `leftOut`. */
  mayBePart?: boolean;
}

export type FirstNumber = "line" | "quantity";

export interface Estimate {
  rows: Row[];
  /** How a bare number at the start of a row was taken, if any row has one. */
  firstNumber?: FirstNumber;
}

const MOST_OF_A_PART = 9999;
const LONGEST_NAME = 1000;
const CHARGE =
  /^((sub|grand|parts|net|estimate)[ -]?)?totals?\b|^(gst|tax|vat|freight|shipping|discount|excess|balance|sundries)\b/i;
const LABOUR =
  /^(labou?r|paint|refinish|refn|blend|blnd|repair|rpr|r ?[&+] ?[ir]|o\/h|sublet|subl)\b(?! (kit|panel))|\d ?(hrs?|hours)\b/i;
const TITLE =
  /^(estimate|quote|quotation|invoice|claim|vehicle|customer|owner|insurer|date|rego|vin|job|page \d|parts list)\b|\bestimate\b|:( |$)|^#/i;

/** Line numbers rise from row to row, which quantities seldom do. */
function guessFirstNumber(firsts: number[]): FirstNumber {
  const rises = firsts.every((first, place) => place === 0 || first > firsts[place - 1]);
  const isRun = firsts.at(-1)! - firsts[0] === firsts.length - 1;
  return rises && firsts.length >= (isRun ? 2 : 4) ? "line" : "quantity";
}

interface Line {
  text: string;
  /** Absent for a header. */
  fields?: Fields;
  isAboveHeader: boolean;
}

function judge({ text, fields, isAboveHeader }: Line, isDetailed: boolean, firstNumber: FirstNumber): Row {
  if (!fields) return { text, leftOut: "The header." };
  const { name, number, price, first, operation } = fields;
  if (CHARGE.test(name || text)) return { text, leftOut: "A total or a charge." };
  if (!name && !number) return { text, leftOut: "It has no name and no part number." };
  if (Math.max(name.length, number?.length ?? 0) > LONGEST_NAME) return { text, leftOut: "It is too long for a name." };

  const written = fields.quantity ?? String((firstNumber === "quantity" ? first : undefined) ?? 1);
  const quantity = Number(written.replace(/^(\d),(\d{3})$/, "$1$2").replace(",", "."));
  const isLabour = LABOUR.test(operation ?? name);
  if (!Number.isInteger(quantity) || quantity < 1 || quantity > MOST_OF_A_PART) {
    const complaint = `The quantity “${written}” is not a whole number from 1 to ${MOST_OF_A_PART}.`;
    return { text, leftOut: isLabour ? "Labour or paint." : complaint };
  }
  const row = { text, part: { name: name || undefined, part_number: number, quantity }, price };
  if (isLabour) return { ...row, leftOut: "Labour or paint." };
  if (isAboveHeader && !price) return { ...row, leftOut: "Above the header." };
  if (TITLE.test(name) && !price) return { ...row, leftOut: "It looks like a title.", mayBePart: true };
  if (!isDetailed || number || price || fields.quantity) return row;
  // A section is often named like a part, as in GRILLE.
  return { ...row, leftOut: "It looks like a heading.", mayBePart: name !== name.toUpperCase() };
}

/** `chosen` overrules the guess at what a row's first number is. */
export function readEstimate(pasted: string, chosen?: FirstNumber): Estimate {
  const { rows, hasColumns } = tableOf(pasted);
  const headerAt = rows.findIndex(isHeader);
  let columns: Columns | undefined;
  const lines = rows.map((row, place): Line => {
    const [text, isAboveHeader] = [row.filter(Boolean).join(" · "), place < headerAt];
    if (isHeader(row)) {
      columns = hasColumns && row.length > 1 ? columnsOf(row) : undefined;
      return { text, isAboveHeader };
    }
    const fields = columns && row.length > 1 ? byColumns(row, columns) : undefined;
    return { text, isAboveHeader, fields: fields?.name || fields?.number ? fields : byLooks(row) };
  });

  const items = lines.flatMap(({ fields, isAboveHeader }) => (fields && !isAboveHeader ? [fields] : []));
  const isDetailed = items.filter(({ number, price }) => number ?? price).length * 2 >= items.length;
  const firsts = items.flatMap(({ first }) => first ?? []);
  const firstNumber =
    chosen ?? (headerAt >= 0 ? firstNumberUnder(rows[headerAt]) : undefined) ?? guessFirstNumber(firsts);
  return {
    rows: lines.map((line) => judge(line, isDetailed, firstNumber)),
    firstNumber: firsts.length > 0 ? firstNumber : undefined,
  };
}
