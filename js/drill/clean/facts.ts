// A world without its ids and times: a list of facts that two runs can be compared by.
// It names only what to leave out, so a field that a world gains is compared without a change here.
import type { Schemas } from "../../types.js";

/** One record, such as a job, a part or an order line. */
export interface Fact {
  kind: string;
  /** One that is null is left out. */
  fields: Record<string, string | undefined>;
}

/** Stands for what differs from run to run. */
export const VARIES = "…";

/** How a run was set up, and nothing that an integration does. A used access code shows as its credential. */
const SET_UP = new Set(["clock", "random", "faults", "access_codes", "given_quotes"]);

/** An invoice that ends right may have taken more or fewer changes to get there. */
const UNCOMPARED = new Set(["id", "revision"]);

/** The lists whose records are not called by the list's name less its last letter. */
const KINDS: Record<string, string> = {
  procurements: "order",
  credentials: "integration",
  businesses: "business",
  out_of_stock: "shortage",
};

const UUID = /[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}/gi;
const MOMENT = /\d{4}-\d\d-\d\d[T _]\d\d[:-]\d\d([:-]\d\d(\.\d+)?)?Z?|\d{10,}/g;
const STORED_TIME = /^\d{4}-\d\d-\d\dT[\d:.]+Z$/;
const SENT_TIME = /\d{4}-\d\d-\d\d([T ][\d:.]+( ?(Z|UTC|[+-][\d:]+))?)?/gi;

/** Two clean runs within a second can agree on a reference made from the time, which a later run won't have. */
const steady = (text: string): string => text.replace(UUID, VARIES).replace(MOMENT, VARIES);

const isObject = (value: unknown): value is Record<string, unknown> => typeof value === "object" && value !== null;

function namesById({ businesses, work_providers, jobs }: Schemas["WorldDocument"]): Map<string, string> {
  const named = [...businesses, ...businesses.flatMap(({ sites }) => sites), ...work_providers];
  return new Map([
    ...named.map((it) => [it.id, it.name] as const),
    ...jobs.map((it) => [it.id, it.external_id] as const),
    ...jobs.flatMap(({ parts }) => parts).map((it) => [it.id, it.name ?? it.part_number ?? ""] as const),
  ]);
}

/** `requests` are the bodies that were sent. A time in one is the command's choice, and any other is the clock's. */
export function factsOf(world: Schemas["WorldDocument"], requests: string[]): Fact[] {
  const names = namesById(world);
  const sentTimes = new Set(requests.flatMap((body) => body.match(SENT_TIME) ?? []).map(Date.parse));
  const facts: Fact[] = [];

  function textOf(value: unknown): string {
    const text = String(value);
    if (STORED_TIME.test(text)) return sentTimes.has(Date.parse(text)) ? text : "a time";
    return steady(names.get(text) ?? text);
  }

  /** Each record inside another is a fact of its own, and is told apart by its owner's job and supplier. */
  function note(kind: string, record: Record<string, unknown>, { job, supplier }: Fact["fields"]): void {
    const fields: Fact["fields"] = { job: kind === "job" ? textOf(record.id) : job, supplier };
    const inner: [kind: string, record: Record<string, unknown>][] = [];
    const read = (object: Record<string, unknown>, prefix: string): void => {
      for (const [key, value] of Object.entries(object)) {
        if (value === null || UNCOMPARED.has(key)) continue;
        const label = prefix + key.replace(/_id$/, "").replaceAll("_", " ");
        if (Array.isArray(value)) {
          const itemKind = KINDS[key] ?? (key === "lines" ? `${kind} line` : label.replace(/s$/, ""));
          for (const item of value) inner.push([itemKind, isObject(item) ? item : { name: item }]);
        } else if (!isObject(value)) fields[label] = textOf(value);
        else if ("id" in value) inner.push([label, value]);
        else read(value, `${label} `);
      }
    };
    read(record, "");
    facts.push({ kind, fields });
    for (const item of inner) note(...item, fields);
  }

  note("world", Object.fromEntries(Object.entries(world).filter(([key]) => !SET_UP.has(key))), {});
  return facts;
}
