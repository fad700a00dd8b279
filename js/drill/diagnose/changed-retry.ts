// Tells a retry that differs from its call from the next call of the same method, and says how it differs.
import type { Call, Expectation, Trace } from "../model.js";
import { ownCalls, parsed } from "../trace.js";
import { andMore } from "../words.js";

const FIELDS_SHOWN = 3;

/** Each value in a body, by its path. */
function valuesIn(value: unknown, path = ""): [string, string][] {
  if (typeof value !== "object" || value === null) return [[path, JSON.stringify(value)]];
  const inner = (key: string): string => (Array.isArray(value) ? `${path}[${key}]` : path ? `${path}.${key}` : key);
  return Object.entries(value).flatMap(([key, it]) => valuesIn(it, inner(key)));
}

const fieldsOf = ({ body }: Call): Map<string, string> => new Map(valuesIn(parsed(body) ?? {}));

/** Each completes "the retry …". None if the two say the same. */
export function changesIn(retry: Call, failed: Call): string[] {
  const lost = failed.headers.filter((it) => !retry.headers.includes(it));
  const headers = lost.length > 0 ? [`had no ${lost.join(" or ")} header`] : [];
  if (retry.body === failed.body) return headers;
  if (retry.body.trim() === "") return ["had no body", ...headers];
  if (parsed(retry.body) === undefined) return ["had a body that isn't JSON", ...headers];
  const [before, after] = [fieldsOf(failed), fieldsOf(retry)];
  const fields = [...new Set([...before.keys(), ...after.keys()])];
  const naming = (verb: string, test: (field: string) => boolean): string[] => {
    const found = fields.filter(test);
    return found.length > 0 ? [`${verb} ${andMore(found, FIELDS_SHOWN).join(", ")}`] : [];
  };
  return [
    ...naming("lacked", (it) => !after.has(it)),
    ...naming("changed", (it) => before.has(it) && after.has(it) && before.get(it) !== after.get(it)),
    ...naming("added", (it) => !before.has(it)),
    ...headers,
  ];
}

/** How many items a list has is no part of it. */
function shapeOf(call: Call): string {
  const fields = [...fieldsOf(call).keys()].map((field) => field.replaceAll(/\[\d+\]/g, "[]"));
  return [...new Set([...fields, ...call.headers])].toSorted().join();
}

/** Whether no clean run has a call like it: one of that method and form, with that status. */
export const isUnlikeClean = (call: Call, { traces }: Expectation): boolean =>
  !traces
    .flatMap(ownCalls)
    .some((it) => it.method === call.method && it.status === call.status && shapeOf(it) === shapeOf(call));

export function isCalledMoreOften({ method }: Call, trace: Trace, { traces }: Expectation): boolean {
  const count = (of: Trace): number => ownCalls(of).filter((it) => it.method === method).length;
  return traces.every((clean) => count(trace) > count(clean));
}
