// From the clean runs to the cases: each call and event, with each trouble that fits it.
import type { Schemas } from "../types.js";
import type { Call } from "./call.js";
import type { Run } from "./run.js";
import { CALL_TROUBLES, type Case, EVENT_TROUBLES, hidesOutcome, type Trouble } from "./troubles.js";

const SHORTEST_HOLD_MS = 300;
const LONGEST_HOLD_MS = 1500;

/** These are refused before any fault can meet them. */
const isOutOfReach = ({ status = 0 }: Call): boolean => [401, 403, 413].includes(status);

/** The calls that both runs made, less the repeats of a polling loop. */
function steadyCalls(first: Call[], second: Call[]): Call[] {
  let reads = new Set<string>();
  return first.filter((call) => {
    const { method, nth, body, response, isRead } = call;
    const exchange = `${method} ${body} ${response}`;
    const isRepeat = reads.has(exchange);
    reads = isRead ? reads.add(exchange) : new Set();
    return !isRepeat && !isOutOfReach(call) && second.some((other) => other.method === method && other.nth === nth);
  });
}

function fits(trouble: Trouble, { method, isRead }: Call): boolean {
  // An access code is used up by the call that runs, so no client can recover from losing that response.
  if (method === "integrations.insert") return !hidesOutcome(trouble);
  // A read has no effect, so these two would repeat `error` and `dropped_request`.
  return !isRead || (trouble !== "lost_response" && trouble !== "dropped_response");
}

const idOf = (trouble: Trouble, { method, nth }: Call): string => `${trouble}/${method}/${nth}`;

function callCases(call: Call, index: number, calls: Call[]): Case[] {
  const { method, nth, isRead } = call;
  const lastWrite = calls.findLastIndex((it) => !it.isRead);
  const subject = nth === 1 ? method : `Call ${nth} of ${method}`;
  return (Object.entries(CALL_TROUBLES) as [Trouble, string][])
    .filter(([trouble]) => fits(trouble, call))
    .map(([trouble, what]) => ({
      id: idOf(trouble, call),
      trouble,
      method,
      nth,
      isRead,
      ...(lastWrite >= 0 && lastWrite < index && { onLastWrite: idOf(trouble, calls[lastWrite]) }),
      done: `${subject} ${what}`,
    }));
}

function listCases(calls: Call[]): Case[] {
  const paged = calls.filter(({ response }) => response?.includes('"pagination":{"next_cursor"'));
  return [...new Set(paged.map(({ method }) => method))].map((method) => ({
    id: `small_pages/${method}`,
    trouble: "small_pages",
    method,
    isRead: true,
    done: `${method} gave pages of one item`,
  }));
}

const realTimeOf = ({ body }: Schemas["Event"]): number => Date.parse(JSON.parse(body).timestamp);

/** The longest run of events that one consumer got. */
function longestStream({ snapshots }: Run): Schemas["Event"][] {
  const streams = snapshots.flatMap(({ events }) =>
    [...new Set(events.map((it) => it.integration_id))].map((id) => events.filter((it) => it.integration_id === id)),
  );
  return streams.reduce((longest, stream) => (stream.length > longest.length ? stream : longest), []);
}

function eventCases(first: Run, second: Run): Case[] {
  const events = longestStream(first).slice(0, longestStream(second).length);
  if (events.length === 0) return [];
  const swaps = events.slice(1).map((later, index): Case => {
    const gapMs = realTimeOf(later) - realTimeOf(events[index]);
    return {
      id: `swapped_events/${index + 1}`,
      trouble: "swapped_events",
      nth: index + 1,
      holdMs: Math.min(SHORTEST_HOLD_MS + 2 * Math.max(gapMs, 0), LONGEST_HOLD_MS),
      done: `${events[index].event_type} was held back, so that ${later.event_type} could come first`,
    };
  });
  const others = (Object.entries(EVENT_TROUBLES) as [Trouble, string][]).map(([trouble, done]): Case => ({
    id: trouble,
    trouble,
    done,
    ...(trouble === "unknown_event" && { nth: 1 }),
  }));
  return [...others, ...swaps];
}

export function plan(first: Run, second: Run): Case[] {
  const calls = steadyCalls(first.calls, second.calls);
  const unknownFields: Case = {
    id: "unknown_fields",
    trouble: "unknown_fields",
    done: "Every object in every response had an unknown field",
  };
  return [
    ...calls.flatMap(callCases),
    ...listCases(calls),
    ...(calls.length > 0 ? [unknownFields] : []),
    ...eventCases(first, second),
  ];
}

/** A pattern is whole parts of an id, with `*` for any text: `rate_limit`, `repairer.jobs.*` or a whole id. */
export function matches(pattern: string, { id }: Case): boolean {
  const pieces = pattern.split("*").map((piece) => piece.replaceAll(/[^\w/]/g, (it) => `\\${it}`));
  return new RegExp(`(^|/)${pieces.join(".*")}(/|$)`, "i").test(id);
}
