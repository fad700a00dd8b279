// Rewrites a document's schemas as plain JSON Schema 2020-12 that refers to nothing outside itself.
import type { Document } from "./document.js";
import { entriesOf, type Fields, isObject, listOf } from "./json.js";
import { hasItems, readablePart } from "./readable.js";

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
  if?: Schema;
  then?: Schema;
  else?: Schema;
  /** Why a value that gets here can't be checked in full. */
  doubts?: string[];
  [keyword: string]: unknown;
}

/** A field that is `readOnly` is never required of a request. */
export type Direction = "request" | "response";

export const SCHEMAS_ID = "schemas";

/** Where a schema stands among those that all speak of one value. */
interface Context {
  direction: Direction;
  /** The schemas that have taken it in, by `$ref`, `allOf`, `oneOf` and the like. */
  within: Fields[];
  /** The fields that any of them keeps out of this direction. */
  oneWay: string[];
}

const LIMITS = /^((min|max)(imum|Length|Items|Properties|Contains)|exclusiveM(in|ax)imum|multipleOf)$/;
const OF_AN_INNER_VALUE = /^(items|additionalProperties|unevaluated(Items|Properties)|contains|propertyNames)$/;
const AS_THEY_ARE = ["format", "pattern", "uniqueItems", "dependentRequired", "enum"];

/** OpenAPI 3.0 makes a bound exclusive with a flag beside it. */
function moveExclusiveBounds(source: Fields, schema: Schema): void {
  for (const [flag, bound] of Object.entries({ exclusiveMinimum: "minimum", exclusiveMaximum: "maximum" })) {
    if (source[flag] !== true || !(bound in schema)) continue;
    schema[flag] = schema[bound];
    delete schema[bound];
  }
}

/** reflectapi names its schemas by their Rust paths, with dots. */
function isByReflectapi({ root }: Document): boolean {
  const names = entriesOf(isObject(root.components) && root.components.schemas).map(([name]) => name);
  return names.filter((name) => name.includes(".")).length > names.length / 2;
}

/** reflectapi writes a Rust struct around one value as a list of one, though on the wire it is the value itself. */
function wrappedIn(source: Fields): unknown {
  const [only, second] = listOf(source.prefixItems);
  const isBare = Object.keys(source).every((key) => /^(type|prefixItems|title|description|deprecated)$/.test(key));
  return isBare && !second && only;
}

/** Generators write "optional" as one of null and a type, even if that type allows null too. */
function loosenOptional({ oneOf, ...rest }: Schema): Schema {
  const isOptional = oneOf?.some((choice) => choice.type?.join() === "null") && !rest.anyOf;
  return oneOf ? { ...rest, [isOptional ? "anyOf" : "oneOf"]: oneOf } : rest;
}

/** A discriminator picks the choice by a field, so the choices need not rule each other out. */
function withDiscriminator({ oneOf, ...rest }: Schema, source: Fields): Schema {
  const { propertyName, mapping } = source.discriminator as Fields;
  const [field, choices = []] = [String(propertyName), oneOf ?? rest.anyOf];
  const picks = listOf(source.oneOf ?? source.anyOf).flatMap((choice, index): Schema[] => {
    if (!isObject(choice) || typeof choice.$ref !== "string" || !choices[index]) return [];
    const name = choice.$ref.split("/").at(-1);
    const mapped = entriesOf(mapping).filter(([, to]) => to === choice.$ref || to === name);
    const tags = mapped.length > 0 ? mapped.map(([tag]) => tag) : [name];
    const isTagged = { type: ["object"], required: [field], properties: { [field]: { enum: tags } } };
    // oxlint-disable-next-line no-thenable -- it is JSON Schema's keyword
    return [{ if: isTagged, then: choices[index] }];
  });
  const allOf = [...(rest.allOf ?? []), ...picks];
  return choices.length > 0 ? { ...rest, anyOf: choices, ...(allOf.length > 0 && { allOf }) } : rest;
}

export class Schemas {
  readonly definitions: Schema[] = [];
  readonly #places = { request: new Map<unknown, number>(), response: new Map<unknown, number>() };
  readonly #document: Document;
  readonly #hasNewtypes: boolean;

  constructor(document: Document) {
    this.#document = document;
    this.#hasNewtypes = isByReflectapi(document);
  }

  /** The schema of a value is defined once and referred to, since YAML's aliases can make a circle without a `$ref`. */
  add(given: unknown, direction: Direction): Schema {
    const isOnlyReference = isObject(given) && Object.keys(given).join() === "$ref" && this.#document.follow(given);
    if (isOnlyReference) return this.add(this.#document.target(given.$ref), direction);
    const places = this.#places[direction];
    let place = places.get(given);
    if (place === undefined) {
      place = this.definitions.push({}) - 1;
      places.set(given, place);
      this.definitions[place] = this.#rewrite(given, { direction, within: [], oneWay: [] });
    }
    return { $ref: `${SCHEMAS_ID}#/$defs/${place}` };
  }

  /** The definition behind what `add` returned. */
  resolve(schema: Schema): Schema {
    const definition = schema.$ref && this.definitions[Number(schema.$ref.split("/").at(-1))];
    return definition ? this.resolve(definition) : schema;
  }

  #oneWayFields(source: Fields, direction: Direction): string[] {
    const flag = direction === "request" ? "readOnly" : "writeOnly";
    const fields = this.#document.partsOf(source).flatMap((part) => entriesOf(part.properties));
    return fields
      .filter(([, field]) => this.#document.partsOf(field).some((it) => it[flag] === true))
      .map(([name]) => name);
  }

  #rewrite(source: unknown, outer: Context): Schema {
    if (!isObject(source)) return source === false ? { not: {} } : {};
    // A child takes its parent in, and the parent's `oneOf` the child. The parent's own rules already apply.
    if (outer.within.includes(source)) return {};
    const wrapped = this.#hasNewtypes && wrappedIn(source);
    if (wrapped) return this.#rewrite(wrapped, { ...outer, within: [...outer.within, source] });
    const { direction } = outer;
    const oneWay = [...outer.oneWay, ...this.#oneWayFields(source, direction)];
    const context = { direction, within: [...outer.within, source], oneWay };
    const isReference = typeof source.$ref === "string";
    // OpenAPI 3.0 ignores whatever stands beside a reference.
    let schema = isReference && this.#document.isVersion30 ? {} : this.#keywords(source, context);
    if (isReference) {
      const referred =
        this.#document.lookUp(source) === undefined
          ? { doubts: [`has a schema that is not in the document (${source.$ref})`] }
          : this.#rewrite(this.#document.target(source.$ref), context);
      schema = Object.keys(schema).length > 0 ? { ...schema, allOf: [referred, ...(schema.allOf ?? [])] } : referred;
    }
    schema = loosenOptional(schema);
    return source.nullable === true ? { anyOf: [{ type: ["null"] }, schema] } : schema;
  }

  #keywords(source: Fields, context: Context): Schema {
    const { keywords, doubts } = readablePart(source);
    const schema: Schema = doubts.length > 0 ? { doubts } : {};
    const ofInner = (it: unknown): Schema => this.add(it, context.direction);
    const ofSame = (it: unknown): Schema => this.#rewrite(it, context);
    const each = (value: unknown, rewrite: typeof ofSame): Record<string, Schema> =>
      Object.fromEntries(entriesOf(value).map(([name, it]) => [name, rewrite(it)]));
    // Coming from one of its choices, a union is already decided.
    const isDecided = (choices: unknown): boolean =>
      listOf(choices).some((it) => context.within.includes(this.#document.follow(it) ?? {}));

    for (const [keyword, value] of Object.entries(keywords)) {
      if (LIMITS.test(keyword) ? typeof value === "number" : AS_THEY_ARE.includes(keyword)) schema[keyword] = value;
      else if (OF_AN_INNER_VALUE.test(keyword)) schema[keyword] = value === false ? false : ofInner(value);
      else if (keyword === "prefixItems" && hasItems(value)) schema[keyword] = listOf(value).map(ofInner);
      else if (keyword === "properties" || keyword === "patternProperties") schema[keyword] = each(value, ofInner);
      else if (keyword === "dependentSchemas") schema[keyword] = each(value, ofSame);
      else if (keyword === "then" || keyword === "else") schema[keyword] = ofSame(value);
      // These two ask whether a field is there, and don't demand it.
      else if (keyword === "not" || keyword === "if")
        schema[keyword] = this.#rewrite(value, { ...context, oneWay: [] });
      else if (keyword === "allOf" ? hasItems(value) : /^(any|one)Of$/.test(keyword) && !isDecided(value))
        schema[keyword] = listOf(value).map(ofSame);
    }
    if ("type" in keywords) schema.type = [keywords.type].flat().map(String);
    if ("const" in keywords) schema.enum = [keywords.const];
    const required = listOf(keywords.required).map(String);
    if (required.length > 0) schema.required = required.filter((name) => !context.oneWay.includes(name));
    moveExclusiveBounds(keywords, schema);
    return isObject(keywords.discriminator) ? withDiscriminator(schema, keywords) : schema;
  }
}
