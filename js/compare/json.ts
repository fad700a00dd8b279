// JSON of unknown shape, and the names of places in it.
export type Fields = Record<string, unknown>;

export const isObject = (value: unknown): value is Fields =>
  typeof value === "object" && value !== null && !Array.isArray(value);

export const entriesOf = (value: unknown): [string, unknown][] => (isObject(value) ? Object.entries(value) : []);

export const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);

export const typeOf = (value: unknown): string =>
  value === null ? "null" : Array.isArray(value) ? "array" : typeof value;

/** One step of a JSON pointer, as the key that it stands for. */
export const keyAt = (step: string): string => step.replaceAll("~1", "/").replaceAll("~0", "~");

export const fieldPath = (parent: string, name: string): string => (parent ? `${parent}.${name}` : name);

/** It has no index, so that what is true of many items is said once. */
export const itemPath = (parent: string): string => `${parent}[]`;

const TYPE_WORDS: Record<string, string> = {
  array: "a list",
  boolean: "true or false",
  integer: "a whole number",
  number: "a number",
  object: "an object",
  string: "a string",
};

export const typesInWords = (types: Iterable<string>): string =>
  [...types].map((type) => TYPE_WORDS[type] ?? type).join(" or ");
