// From the clean runs to the cases: each call and event, with each trouble that fits it.
import type { Schemas } from "../types.js";
import type { Call } from "./call.js";
import { type Case, isDeep } from "./case.js";
import type { Run, Setup } from "./run.js";
import { type Place, type Trouble, TROUBLE_NAMES, TROUBLES } from "./troubles.js";

type Event = Schemas["Event"];

/** What both clean runs had. */
interface Clean {
  calls: Call[];
  events: Event[];
  hasApp: boolean;
  hasAutopilot: boolean;
  hasPrices: boolean;
}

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

/** The longest run of events that one consumer got. */
function longestStream({ snapshots }: Run): Event[] {
  const streams = snapshots.flatMap(({ events }) =>
    [...new Set(events.map((it) => it.integration_id))].map((id) => events.filter((it) => it.integration_id === id)),
  );
  return streams.reduce((longest, stream) => (stream.length > longest.length ? stream : longest), []);
}

const realTimeOf = ({ body }: Event): number => Date.parse(JSON.parse(body).timestamp);

/** An event's first attempt begins while its call is being served. */
const firedEvent = ({ at, endedAt = at }: Call, events: Event[]): boolean =>
  events.some(({ attempts: [first] }) => first && Date.parse(first.at) >= at - 1 && Date.parse(first.at) <= endedAt);

function fits(trouble: Trouble, call: Call, { events }: Clean): boolean {
  const { fits: isOfKind, hidesOutcome, needs } = TROUBLES[trouble];
  // An access code is used up by the call that runs, so no client can recover from losing that response.
  if (call.method === "integrations.insert" && hidesOutcome) return false;
  return (isOfKind?.(call) ?? true) && (needs !== "event from the call" || firedEvent(call, events));
}

const idAt = (trouble: Trouble, { method, nth }: Call): string => `${trouble}/${method}/${nth}`;

type Draft = Omit<Case, "place">;

/** Each makes the cases of its place, for the troubles that are tried there. */
const DRAFTS: Record<Place, (troubles: Trouble[], clean: Clean) => Draft[]> = {
  call(troubles, clean) {
    const lastWrite = clean.calls.findLastIndex((it) => !it.isRead);
    return clean.calls.flatMap((call, index) => {
      const { method, nth, isRead } = call;
      const draft = (trouble: Trouble): Draft => ({
        id: idAt(trouble, call),
        trouble,
        method,
        nth,
        isRead,
        isSpared: TROUBLES[trouble].spares?.(call),
        ...(lastWrite >= 0 && lastWrite < index && { onLastWrite: idAt(trouble, clean.calls[lastWrite]) }),
        done: `${nth === 1 ? method : `Call ${nth} of ${method}`} ${TROUBLES[trouble].done}`,
      });
      return troubles.filter((trouble) => fits(trouble, call, clean)).map(draft);
    });
  },
  list(troubles, { calls }) {
    const paged = calls.filter(({ response }) => response?.includes('"pagination":{"next_cursor"'));
    return [...new Set(paged.map(({ method }) => method))].flatMap((method) =>
      troubles.map((trouble) => ({
        id: `${trouble}/${method}`,
        trouble,
        method,
        isRead: true,
        done: `${method} ${TROUBLES[trouble].done}`,
      })),
    );
  },
  responses: (troubles, { calls }) => oneEach(troubles, calls.length > 0),
  events: (troubles, { events }) => oneEach(troubles, events.length > 0),
  "first event": (troubles, { events }) => oneEach(troubles, events.length > 0).map((it) => ({ ...it, nth: 1 })),
  pair: (troubles, { events }) =>
    events.slice(1).flatMap((later, index) =>
      troubles.map((trouble) => ({
        id: `${trouble}/${index + 1}`,
        trouble,
        nth: index + 1,
        holdMs: Math.min(
          SHORTEST_HOLD_MS + 2 * Math.max(realTimeOf(later) - realTimeOf(events[index]), 0),
          LONGEST_HOLD_MS,
        ),
        done: `${events[index].event_type} ${TROUBLES[trouble].done}, so that ${later.event_type} could come first`,
      })),
    ),
  event: (troubles, { events }) =>
    events.flatMap(({ event_type: eventType }, index) => {
      const nth = events.slice(0, index + 1).filter((it) => it.event_type === eventType).length;
      const subject = nth === 1 ? eventType : `Event ${nth} of ${eventType}`;
      return troubles.map((trouble) => ({
        id: `${trouble}/${index + 1}`,
        steadyId: `${trouble}/${eventType}/${nth}`,
        trouble,
        eventType,
        nth,
        isSpared: TROUBLES[trouble].sparesEvent?.(eventType),
        done: `${subject} ${TROUBLES[trouble].done}`,
      }));
    }),
  records: (troubles, { calls, events }) => oneEach(troubles, calls.length + events.length > 0),
  prices: (troubles, { hasPrices }) => oneEach(troubles, hasPrices),
};

function oneEach(troubles: Trouble[], isPossible: boolean): Draft[] {
  return isPossible ? troubles.map((trouble) => ({ id: trouble, trouble, done: TROUBLES[trouble].done })) : [];
}

/** Every case that fits the clean runs. The deep ones come last, trouble by trouble. */
export function plan(first: Run, second: Run, { app }: Setup): Case[] {
  const worlds = first.snapshots.map(({ world }) => world);
  const clean: Clean = {
    calls: steadyCalls(first.calls, second.calls),
    events: longestStream(first).slice(0, longestStream(second).length),
    hasApp: app !== undefined,
    hasAutopilot: worlds.some(({ autopilot }) => autopilot.supplier),
    hasPrices:
      first.snapshots.some((it) => it.hadAutopilotOrders) ||
      [...first.calls, ...first.otherCalls].some(({ response }) => response?.includes('"offers":[{')),
  };
  const possible = TROUBLE_NAMES.filter((trouble) => {
    const { needs } = TROUBLES[trouble];
    return (needs !== "app" || clean.hasApp) && (needs !== "autopilot" || clean.hasAutopilot);
  });
  const cases = (Object.keys(DRAFTS) as Place[]).flatMap((place) => {
    const troubles = possible.filter((trouble) => TROUBLES[trouble].at.includes(place));
    return DRAFTS[place](troubles, clean).map((draft): Case => ({ ...draft, place }));
  });
  const rank = (it: Case): number => (isDeep(it) ? TROUBLE_NAMES.indexOf(it.trouble) : 0);
  return cases.toSorted((a, b) => rank(a) - rank(b));
}
