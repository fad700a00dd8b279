// How two APIs differ, going by their documents alone.
import type { Api, Method } from "./api.js";
import type { Findings, Note } from "./findings.js";
import { fieldPath, itemPath, typesInWords } from "./json.js";
import type { Direction, Schema } from "./schemas.js";
import { type Shape, shapeOf } from "./shape.js";

export interface Pair<T> {
  ours: T;
  real: T;
}

/** A method without a body is one whose body has no fields. */
export const NO_FIELDS: Schema = { properties: {} };

const without = (some: Set<string>, others: Set<string>): string[] => [...some].filter((it) => !others.has(it));

/** What one side may send and the other doesn't expect. */
function valueDifference({ ours, real }: Pair<Shape>, direction: Direction): string | undefined {
  const [sent, expected] = direction === "request" ? [ours, real] : [real, ours];
  // Every optional field of a request here also takes null.
  const isSurprise = (type: string): boolean => type !== "null" || direction === "response";
  if (sent.types && expected.types && without(sent.types, expected.types).some(isSurprise))
    return `is ${typesInWords(real.types ?? [])} there, and ${typesInWords(ours.types ?? [])} here`;
  if (!ours.values || !real.values) return undefined;
  const only = { there: without(real.values, ours.values), here: without(ours.values, real.values) };
  const sides = Object.entries(only).filter(([, values]) => values.length > 0);
  return sides.map(([side, values]) => `can be ${values.join(" or ")} only ${side}`).join(", and ") || undefined;
}

/** It goes only where both have a field, and our own schemas hold no circle. */
function walk(apis: Pair<Api>, choices: Pair<Schema[]>, direction: Direction, note: Note, path: string): void {
  const ours = shapeOf(choices.ours, apis.ours.schemas);
  const real = shapeOf(choices.real, apis.real.schemas);
  const [differs, lacking] =
    direction === "request"
      ? (["request_differs", "unknown_field"] as const)
      : (["answer_differs", "not_sent"] as const);
  const difference = valueDifference({ ours, real }, direction);
  if (difference) note(differs, path, difference);
  if (ours.items.length > 0 && real.items.length > 0)
    walk(apis, { ours: ours.items, real: real.items }, direction, note, itemPath(path));
  if ([ours, real].some(({ types }) => types && !types.has("object"))) return;

  for (const [name, field] of ours.fields) {
    const counterpart = real.fields.get(name);
    if (counterpart) walk(apis, { ours: field, real: counterpart }, direction, note, fieldPath(path, name));
    else if (!real.isOpen) note(lacking, fieldPath(path, name));
  }
  for (const name of new Set([...real.fields.keys(), ...real.required])) {
    const at = fieldPath(path, name);
    if (direction === "request" && real.required.has(name) && !ours.required.has(name))
      note(differs, at, "is required there");
    else if (!ours.fields.has(name)) note(differs, at, "exists only there");
    else if (direction === "response" && ours.required.has(name) && !real.required.has(name))
      note(differs, at, "may be left out there");
  }
}

export function compareBodies(apis: Pair<Api>, { ours, real }: Pair<Method>, direction: Direction, note: Note): void {
  walk(apis, { ours: [ours[direction] ?? NO_FIELDS], real: [real[direction] ?? NO_FIELDS] }, direction, note, "");
}

export function compareApis(apis: Pair<Api>, findings: Findings): void {
  for (const [name, ours] of apis.ours.methods) {
    const real = apis.real.methods.get(name);
    const note = findings.about(name);
    if (!real) {
      note("missing_method");
      continue;
    }
    if (real.verb !== ours.verb) note("request_differs", "", `takes ${real.verb} there`);
    for (const { words } of real.needs[0]) note("request_differs", "", `needs ${words} there`);
    if (real.otherBody) note("request_differs", "", `takes ${real.otherBody.types.join(" or ")} there`);
    else compareBodies(apis, { ours, real }, "request", note);
    compareBodies(apis, { ours, real }, "response", note);
  }
  for (const name of apis.real.methods.keys()) if (!apis.ours.methods.has(name)) findings.about(name)("only_real");
}
