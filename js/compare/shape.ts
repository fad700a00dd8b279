// What a schema allows, with its references and unions flattened: enough to tell which fields it knows.
import { entriesOf, fieldPath, itemPath, typeOf } from "./json.js";
import type { Schema, Schemas } from "./schemas.js";

export interface Shape {
  /** Absent if any type will do. */
  types?: Set<string>;
  /** Absent unless they are a closed list. Null is left out. */
  values?: Set<string>;
  /** Each field's schemas, of which a value fits at least one. */
  fields: Map<string, Schema[]>;
  required: Set<string>;
  items: Schema[];
  /** Whether it knows fields that it doesn't name, as a map does. */
  isOpen: boolean;
}

type Sets = (Set<string> | undefined)[];

const joined = (sets: Sets): Set<string> => new Set(sets.flatMap((set) => [...(set ?? [])]));
const anyOf = (sets: Sets): Set<string> | undefined => (sets.includes(undefined) ? undefined : joined(sets));

function allOf(sets: Sets): Set<string> | undefined {
  const [first, ...rest] = sets.filter((set) => set !== undefined);
  return first && new Set([...first].filter((member) => rest.every((set) => set.has(member))));
}

function merged(shapes: Shape[]): Pick<Shape, "fields" | "items"> {
  const fields = new Map<string, Schema[]>();
  for (const [name, schemas] of shapes.flatMap((shape) => [...shape.fields]))
    fields.set(name, [...(fields.get(name) ?? []), ...schemas]);
  return { fields, items: shapes.flatMap((shape) => shape.items) };
}

const canBeObject = (shape: Shape): boolean => shape.types?.has("object") ?? true;
const knowsAnyField = (shape: Shape): boolean => shape.isOpen && canBeObject(shape);

function either(choices: Shape[]): Shape {
  return {
    ...merged(choices),
    types: anyOf(choices.map((it) => it.types)),
    values: anyOf(choices.map((it) => it.values)),
    required: allOf(choices.filter(canBeObject).map((it) => it.required)) ?? new Set(),
    isOpen: choices.some(knowsAnyField),
  };
}

function ownShape(schema: Schema): Shape {
  const types = schema.type ?? schema.enum?.map(typeOf);
  const values = schema.type?.join() === "null" ? [] : schema.enum?.filter((it) => it !== null);
  return {
    types: types && new Set(types.map((type) => (type === "integer" ? "number" : type))),
    values: values && new Set(values.map((it) => JSON.stringify(it))),
    fields: new Map(Object.entries(schema.properties ?? {}).map(([name, field]) => [name, [field]])),
    required: new Set(schema.required),
    items: [...(schema.prefixItems ?? []), ...(schema.items ? [schema.items] : [])],
    isOpen: !schema.properties && schema.additionalProperties !== false,
  };
}

function flatten(reference: Schema, schemas: Schemas): Shape {
  const schema = schemas.resolve(reference);
  const inner = (it: Schema): Shape => flatten(it, schemas);
  const unions = [schema.anyOf, schema.oneOf].flatMap((choices) => (choices ? [either(choices.map(inner))] : []));
  const parts = [ownShape(schema), ...(schema.allOf ?? []).map(inner), ...unions];
  return {
    ...merged(parts),
    types: allOf(parts.map((it) => it.types)),
    values: allOf(parts.map((it) => it.values)),
    required: joined(parts.map((it) => it.required)),
    isOpen: Boolean(schema.additionalProperties || schema.patternProperties) || parts.every((it) => it.isOpen),
  };
}

/** The shape of a value that fits any of these. With none, nothing is known of it. */
export const shapeOf = (choices: Schema[], schemas: Schemas): Shape =>
  either((choices.length > 0 ? choices : [{}]).map((choice) => flatten(choice, schemas)));

/** The paths of a value's fields that the schema doesn't know. One of another type is the validator's to report. */
export function unknownFields(value: unknown, choices: Schema[], schemas: Schemas, path = ""): string[] {
  const shape = shapeOf(choices, schemas);
  if (shape.types && !shape.types.has(typeOf(value))) return [];
  if (Array.isArray(value)) return value.flatMap((item) => unknownFields(item, shape.items, schemas, itemPath(path)));
  return entriesOf(value).flatMap(([name, inner]) => {
    const known = shape.fields.get(name);
    if (known) return unknownFields(inner, known, schemas, fieldPath(path, name));
    return shape.isOpen ? [] : [fieldPath(path, name)];
  });
}
