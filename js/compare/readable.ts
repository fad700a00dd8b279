// Which of a schema's keywords have a value that a validator can use.
import { entriesOf, type Fields, isObject } from "./json.js";
import { readPattern } from "./pattern.js";

const TYPES = ["array", "boolean", "integer", "null", "number", "object", "string"];

const isListOf = (value: unknown, isItem: (item: unknown) => boolean): boolean =>
  Array.isArray(value) && value.length > 0 && value.every(isItem);
const isPattern = (value: unknown): boolean => typeof value === "string" && readPattern(value) !== undefined;
export const hasItems = (value: unknown): boolean => isListOf(value, () => true);

/** Ajv would refuse the whole body's schema for one bad value of these. */
const READABLE: Record<string, (value: unknown) => boolean> = {
  // In YAML an unquoted null in a list of types is the value, not the word.
  type: (value) => isListOf([value].flat(), (type) => TYPES.includes(String(type))),
  pattern: isPattern,
  patternProperties: (value) => entriesOf(value).every(([name]) => isPattern(name)),
  format: (value) => typeof value === "string",
  uniqueItems: (value) => typeof value === "boolean",
  dependentRequired: (value) => isObject(value) && Object.values(value).every(Array.isArray),
  enum: hasItems,
  anyOf: hasItems,
  oneOf: hasItems,
  items: (value) => !Array.isArray(value),
  $dynamicRef: () => false,
};

/** Leaves out each keyword that can't be read, so that it costs only the values that it is about. */
export function readablePart(source: Fields): { keywords: Fields; doubts: string[] } {
  const unreadable = Object.keys(READABLE).filter((name) => name in source && !READABLE[name](source[name]));
  const keywords = Object.fromEntries(Object.entries(source).filter(([name]) => !unreadable.includes(name)));
  // Without the patterns, nobody can tell which fields are additional.
  if (unreadable.includes("patternProperties")) keywords.additionalProperties = true;
  return { keywords, doubts: unreadable.map((name) => `has a schema whose ${name} can't be read`) };
}
