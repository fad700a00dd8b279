// Ajv decides whether a value fits. This finds the few reasons worth telling, where a union would give dozens.
import type { ErrorObject, ValidateFunction } from "ajv";
import { entriesOf, fieldPath, isObject, itemPath, keyAt, typeOf, typesInWords } from "./json.js";
import { Ajv, fullFormats } from "./libraries.js";
import { readPattern } from "./pattern.js";
import { type Schema, type Schemas, SCHEMAS_ID } from "./schemas.js";
import { shapeOf } from "./shape.js";

export interface Misfit {
  /** Empty for the whole body. */
  path: string;
  keyword: string;
  reason: string;
  value: unknown;
}

/** A value whose schema could not be read in full. */
export interface Doubt {
  path: string;
  reason: string;
}

const TELLING_KEYWORDS: Record<string, number> = { enum: 1e4, required: 1e2 };

/** What can't be read counts as fitting. These may fail for just that reason. */
const UPSET_BY_DOUBT = ["oneOf", "not", "if"];

const pathAt = (pointer: string): string =>
  pointer
    .split("/")
    .slice(1)
    .map(keyAt)
    .reduce((path, step) => (/^\d+$/.test(step) ? itemPath(path) : fieldPath(path, step)), "");

const mustBe = (wanted: string, value: unknown): string => `must be ${wanted}, not ${typesInWords([typeOf(value)])}`;
const mustBeAmong = (values: string[], value: unknown): string =>
  `must be ${values.join(" or ")}, not ${JSON.stringify(value)}`;

function misfitOf({ keyword, params, message = "" }: ErrorObject, value: unknown, path: string): Misfit {
  const field: string | undefined = params.missingProperty ?? params.additionalProperty ?? params.unevaluatedProperty;
  if (field !== undefined) {
    const reason = "missingProperty" in params ? "is required" : "is not allowed";
    return { path: fieldPath(path, field), keyword, reason, value: undefined };
  }
  let reason = message.replace("NOT", "not");
  if (keyword === "type") reason = mustBe(typesInWords([params.type].flat()), value);
  if (keyword === "enum")
    reason = mustBeAmong(
      params.allowedValues.map((it: unknown) => JSON.stringify(it)),
      value,
    );
  return { path, keyword, reason, value };
}

const anything = (fields: Record<string, Schema> = {}): Record<string, Schema> =>
  Object.fromEntries(Object.keys(fields).map((name) => [name, {}]));

/** The keywords that speak of the value itself, without those that the walk descends into. */
function withoutChildren(schema: Schema): Schema {
  const descended = /^((all|any|one)Of|items|prefixItems|if|then|else|unevaluated.*)$/;
  const own = Object.fromEntries(Object.entries(schema).filter(([keyword]) => !descended.test(keyword)));
  const additionalProperties = schema.additionalProperties === false ? false : {};
  return { ...own, properties: anything(schema.properties), additionalProperties };
}

export class Validator {
  readonly #ajv = new Ajv({
    strict: false,
    allErrors: true,
    logger: false,
    validateSchema: false,
    ownProperties: true,
    formats: fullFormats,
    code: { regExp: Object.assign((pattern: string) => readPattern(pattern) as RegExp, { code: "readPattern" }) },
  });
  readonly #shallow = new Map<Schema, ValidateFunction>();
  readonly #schemas: Schemas;
  #doubts: Doubt[] = [];

  constructor(schemas: Schemas) {
    this.#schemas = schemas;
    this.#ajv.addKeyword({
      keyword: "doubts",
      validate: (reasons: string[], _value: unknown, _schema: unknown, place?: { instancePath: string }) => {
        this.#doubts.push(...reasons.map((reason) => ({ path: pathAt(place?.instancePath ?? ""), reason })));
        return true;
      },
    });
    this.#ajv.addSchema({ $id: SCHEMAS_ID, $defs: { ...schemas.definitions } });
  }

  /** It throws if the schema is broken. */
  check(schema: Schema, value: unknown): { misfits: Misfit[]; doubts: Doubt[] } {
    this.#doubts = [];
    const fits = this.#ajv.compile(schema)(value);
    const doubts = this.#doubts.splice(0);
    const misfits = fits ? [] : this.#misfits(schema, value, "");
    return {
      doubts,
      misfits: misfits.filter(({ keyword }) => doubts.length === 0 || !UPSET_BY_DOUBT.includes(keyword)),
    };
  }

  /** Empty exactly if the value fits. */
  #misfits(reference: Schema, value: unknown, path: string): Misfit[] {
    const fits = this.#ajv.compile(reference);
    if (fits(value)) return [];
    const verdict = (fits.errors ?? []).slice(-1).map((error) => misfitOf(error, value, path));
    const schema = this.#schemas.resolve(reference);
    const own = this.#ownMisfits(schema, value, path);
    const wrongType = own.filter(({ keyword }) => keyword === "type");
    if (wrongType.length > 0) return wrongType;
    const branch = schema.if && (this.#ajv.compile(schema.if)(value) ? schema.then : schema.else);
    const found = [
      ...own,
      ...[...(schema.allOf ?? []), ...(branch ? [branch] : [])].flatMap((part) => this.#misfits(part, value, path)),
      ...[schema.anyOf, schema.oneOf].flatMap((choices) => (choices ? this.#nearestChoice(choices, value, path) : [])),
      ...this.#childMisfits(schema, value, path),
    ];
    return found.length > 0 ? found : verdict;
  }

  #ownMisfits(schema: Schema, value: unknown, path: string): Misfit[] {
    const fits = this.#shallow.get(schema) ?? this.#ajv.compile(withoutChildren(schema));
    this.#shallow.set(schema, fits);
    return fits(value) ? [] : (fits.errors ?? []).map((error) => misfitOf(error, value, path));
  }

  #childMisfits(
    { properties, additionalProperties, prefixItems, items }: Schema,
    value: unknown,
    path: string,
  ): Misfit[] {
    const check = (schema: Schema | false | undefined, inner: unknown, at: string): Misfit[] =>
      schema ? this.#misfits(schema, inner, at) : [];
    if (Array.isArray(value))
      return value.flatMap((item, index) => check(prefixItems?.[index] ?? items, item, itemPath(path)));
    const fields = new Map(Object.entries(properties ?? {}));
    return entriesOf(value).flatMap(([name, inner]) =>
      check(fields.get(name) ?? additionalProperties, inner, fieldPath(path, name)),
    );
  }

  /** The misfits of the choice that the value was most likely meant as. */
  #nearestChoice(choices: Schema[], value: unknown, path: string): Misfit[] {
    const attempts = choices.map((choice) => this.#misfits(choice, value, path));
    if (attempts.some((misfits) => misfits.length === 0)) return [];
    const { types, values } = shapeOf(choices, this.#schemas);
    if (types && !types.has(typeOf(value)))
      return [{ path, value, keyword: "type", reason: mustBe(typesInWords(types), value) }];
    if (values && !isObject(value)) return [{ path, value, keyword: "enum", reason: mustBeAmong([...values], value) }];

    // A wrong type rules a choice out, and a wrong tag or a missing key nearly does.
    const weight = ({ keyword, path: at }: Misfit): number => {
      if (keyword === "type" && at === path) return 1e6;
      const isOwnField = !/[.[]/.test(at.slice(path.length + 1));
      return isOwnField ? (TELLING_KEYWORDS[keyword] ?? 1) : 1;
    };
    const distance = (misfits: Misfit[]): number => misfits.reduce((sum, it) => sum + weight(it), 0);
    const [nearest = []] = attempts.toSorted((a, b) => distance(a) - distance(b));
    return nearest.map((misfit) => this.#withEveryTag(misfit, choices, path));
  }

  /** A tag that fits no choice is told all the tags, not only the nearest choice's. */
  #withEveryTag(misfit: Misfit, choices: Schema[], path: string): Misfit {
    const fields = [...shapeOf(choices, this.#schemas).fields];
    const [, field] = fields.find(([name]) => fieldPath(path, name) === misfit.path) ?? [];
    const tags = field && misfit.keyword === "enum" ? shapeOf(field, this.#schemas).values : undefined;
    const fitsNone = tags && !tags.has(JSON.stringify(misfit.value));
    return fitsNone ? { ...misfit, reason: mustBeAmong([...tags], misfit.value) } : misfit;
  }
}
