// Recognizes a header row, and which of its columns holds what.

export type Columns = Partial<Record<"name" | "number" | "quantity" | "price" | "side" | "operation", number>>;

/** For each kind of column, its headings from the surest to the least sure. They are compared without spaces. */
const HEADINGS: [keyof Columns, RegExp[]][] = [
  [
    "name",
    [
      /^(part|item|line|product)?desc(ription)?s?$/,
      /^(part|item|product)?name$/,
      /^(parts?|component|details?)$/,
      /^items?$/,
    ],
  ],
  [
    "number",
    [
      /^(oem?|mfr|supplier)?part(#|no|nr|num|number|code)$|^(pn|mpn|sku)$/,
      /^(oem?|item|product|stock)(code|number)$|^oem?(#|no)$|^code$/,
      /^part$/,
    ],
  ],
  ["quantity", [/^(qty|qnty|quant|quantity)(ordered|reqd?|required)?$/, /^(units|count|pcs|nooff)$/]],
  [
    "price",
    [
      /^(unit|list|net|part)?(price|cost)(each|ea|nzd|inclgst|exclgst)?$|^(each|list|rate|rrp)$/,
      /^(ext(ended)?price|(line)?total|amount)$/,
    ],
  ],
  ["side", [/^(side|position|location)$/]],
  ["operation", [/^(op|oper|operation|action)$/]],
];

const HEADING_WORDS = new Set(
  `# action amount code cost description desc each ext extended gst hours hrs item labor labour line list ln name no
  number oem op oper operation paint part parts price qty quantity rate total type unit`.split(/\s+/),
);

const squeezed = (cell: string): string => cell.toLowerCase().replaceAll(/\(.*?\)|[^a-z#]/g, "");

const wordsOf = (row: string[]): string[] => row.join(" ").split(/[ /]/).map(squeezed).filter(Boolean);

export function columnsOf(row: string[]): Columns {
  const [headings, columns] = [row.map(squeezed), {} as Columns];
  for (const [kind, patterns] of HEADINGS) {
    const isFree = (place: number): boolean => !Object.values(columns).includes(place);
    const places = patterns.map((pattern) => headings.findIndex((it, place) => pattern.test(it) && isFree(place)));
    const place = places.find((it) => it >= 0);
    if (place !== undefined) columns[kind] = place;
  }
  return columns;
}

export function isHeader(row: string[]): boolean {
  if (row.some((cell) => /\d/.test(cell))) return false;
  const [columns, words] = [columnsOf(row), wordsOf(row)];
  if (Object.keys(columns).length >= 2) return columns.name !== undefined || columns.number !== undefined;
  const namesPart = words.some((word) => /^(desc|part|item|name)/.test(word));
  return namesPart && words.every((word) => HEADING_WORDS.has(word));
}

/** What a header says of a number at the start of a row. */
export function firstNumberUnder(header: string[]): "line" | "quantity" | undefined {
  const [first] = wordsOf(header);
  if (/^(qty|quantity)$/.test(first)) return "quantity";
  return /^(#|line|ln|no)$/.test(first) ? "line" : undefined;
}
