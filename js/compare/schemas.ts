// Rewrites a document's schemas as plain JSON Schema 2020-12 that refers to nothing outside itself.
import { entriesOf, type Fields, isObject, listOf } from "./json.js";

export interface Schema {
  $ref?: string;
  type?: string[];
  enum?: unknown[];
  required?: string[];
  properties?: Record<string, Schema>;
  patternProperties?: Record<string, Schema>;
  additionalProperties?: Schema | false;
  items?: Schema | false;
  prefixItems?: Schema[];
  allOf?: Schema[];
  anyOf?: Schema[];
  oneOf?: Schema[];
  [keyword: string]: unknown;
}

/** A field that is `readOnly` is never required of a request. */
export type Direction = "request" | "response";

export const SCHEMAS_ID = "schemas";

const LIMITS = /^((min|max)(imum|Length|Items|Properties|Contains)|exclusiveM(in|ax)imum|multipleOf)$/;
const AS_THEY_ARE = ["format", "pattern", "uniqueItems", "dependentRequired"];
const ONE_SCHEMA =
  /^(items|additionalProperties|unevaluated(Items|Properties)|not|if|then|else|contains|propertyNames)$/;
const LIST_OF_SCHEMAS = ["allOf", "anyOf", "oneOf", "prefixItems"];
const MAP_OF_SCHEMAS = ["properties", "patternProperties", "dependentSchemas"];

function target(document: Fields, reference: string): unknown {
  if (!reference.startsWith("#/")) return undefined;
  let found: unknown = document;
  for (const step of reference.slice(2).split("/")) {
    const decoded = step.replaceAll(/(%[\da-f]{2})+/gi, (it) => Buffer.from(it.replaceAll("%", ""), "hex").toString());
    const key = decoded.replaceAll("~1", "/").replaceAll("~0", "~");
    found = found instanceof Object && Object.hasOwn(found, key) ? (found as Fields)[key] : undefined;
  }
  return found;
}

/** OpenAPI 3.0 makes a bound exclusive with a flag beside it. */
function moveExclusiveBounds(source: Fields, schema: Schema): void {
  for (const [flag, bound] of Object.entries({ exclusiveMinimum: "minimum", exclusiveMaximum: "maximum" })) {
    if (source[flag] !== true || !(bound in schema)) continue;
    schema[flag] = schema[bound];
    delete schema[bound];
  }
}

/** reflectapi writes a Rust struct around one value as a list of one, though on the wire it is the value itself. */
function unwrapNewtype(schema: Schema): Schema {
  const [only, second] = schema.prefixItems ?? [];
  const isNewtype = only && !second && Object.keys(schema).every((key) => key === "type" || key === "prefixItems");
  return isNewtype ? only : schema;
}

/** Generators write "optional" as one of null and a type, even if that type allows null too. */
function loosenOptional({ oneOf, ...rest }: Schema): Schema {
  const isOptional = oneOf?.some((choice) => choice.type?.join() === "null") && !rest.anyOf;
  return oneOf ? { ...rest, [isOptional ? "anyOf" : "oneOf"]: oneOf } : rest;
}

export class Schemas {
  readonly definitions: Schema[] = [];
  /** The references that lead out of the document, or nowhere. What they stand for is not checked. */
  readonly unfollowed = new Set<string>();
  readonly #places = { request: new Map<unknown, number>(), response: new Map<unknown, number>() };
  readonly #document: Fields;
  readonly #isVersion30: boolean;

  constructor(document: Fields, isVersion30: boolean) {
    this.#document = document;
    this.#isVersion30 = isVersion30;
  }

  /** What a reference stands for, or the value itself. */
  follow(value: unknown): Fields | undefined {
    const seen = new Set<unknown>();
    while (isObject(value) && typeof value.$ref === "string") {
      const next = seen.has(value) ? undefined : target(this.#document, value.$ref);
      if (next === undefined) this.unfollowed.add(value.$ref);
      seen.add(value);
      value = next;
    }
    return isObject(value) ? value : undefined;
  }

  /** Every schema is defined once and referred to, since YAML's aliases can make a circle without a `$ref`. */
  add(source: unknown, direction: Direction): Schema {
    if (!isObject(source)) return source === false ? { not: {} } : {};
    const places = this.#places[direction];
    let place = places.get(source);
    if (place === undefined) {
      place = this.definitions.push({}) - 1;
      places.set(source, place);
      this.definitions[place] = this.#rewrite(source, direction);
    }
    return { $ref: `${SCHEMAS_ID}#/$defs/${place}` };
  }

  /** The definition behind what `add` returned. */
  resolve(schema: Schema): Schema {
    const definition = schema.$ref && this.definitions[Number(schema.$ref.split("/").at(-1))];
    return definition ? this.resolve(definition) : schema;
  }

  #rewrite(source: Fields, direction: Direction): Schema {
    const isReference = typeof source.$ref === "string";
    // OpenAPI 3.0 ignores whatever stands beside a reference.
    const schema = isReference && this.#isVersion30 ? {} : this.#keywords(source, direction);
    if (isReference && this.follow(source)) {
      schema.allOf = [this.add(target(this.#document, String(source.$ref)), direction), ...(schema.allOf ?? [])];
    }
    const plain = loosenOptional(unwrapNewtype(schema));
    return source.nullable === true ? { anyOf: [{ type: ["null"] }, plain] } : plain;
  }

  #keywords(source: Fields, direction: Direction): Schema {
    const schema: Schema = {};
    const add = (inner: unknown): Schema =>
      isObject(inner) && inner.type === "null" ? { type: ["null"] } : this.add(inner, direction);
    for (const [keyword, value] of Object.entries(source)) {
      if (LIMITS.test(keyword) ? typeof value === "number" : AS_THEY_ARE.includes(keyword)) schema[keyword] = value;
      else if (ONE_SCHEMA.test(keyword)) schema[keyword] = value === false && keyword !== "not" ? false : add(value);
      else if (LIST_OF_SCHEMAS.includes(keyword)) schema[keyword] = listOf(value).map(add);
      else if (MAP_OF_SCHEMAS.includes(keyword))
        schema[keyword] = Object.fromEntries(entriesOf(value).map(([name, inner]) => [name, add(inner)]));
    }
    // In YAML an unquoted null in a list of types is the value, not the word.
    if (source.type !== undefined) schema.type = [source.type].flat().map(String);
    if ("const" in source) schema.enum = [source.const];
    else if (Array.isArray(source.enum)) schema.enum = source.enum;
    const fields = new Map(entriesOf(source.properties));
    const isOneWay = (name: string): boolean =>
      this.follow(fields.get(name))?.[direction === "request" ? "readOnly" : "writeOnly"] === true;
    const required = listOf(source.required).map(String);
    if (required.length > 0) schema.required = required.filter((name) => !isOneWay(name));
    moveExclusiveBounds(source, schema);
    return schema;
  }
}
