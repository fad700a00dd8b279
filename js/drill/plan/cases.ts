// From the clean runs to the cases: each call and event, with each trouble that fits it.
import type { Call, Case, Event, Place, Reach, Settings, Trace, Trouble } from "../model.js";
import { duringTest, hadAutopilotOrders, ownCalls, requestIn, traitsOf } from "../trace.js";
import { groupBy } from "../words.js";

/** What both clean runs had. */
interface Clean {
  trace: Trace;
  calls: Call[];
  events: Event[];
  hasPrices: boolean;
}

/** These are refused before any fault can meet them. */
const isOutOfReach = ({ status = 0 }: Call): boolean => [401, 403, 413].includes(status);

/** The calls that both runs made, less the repeats of a polling loop. */
function steadyCalls(first: Call[], second: Call[]): Call[] {
  let reads = new Set<string>();
  return first.filter((call) => {
    const { method, nth, response, isRead } = call;
    const exchange = `${requestIn(call)} ${response}`;
    const isRepeat = reads.has(exchange);
    reads = isRead ? reads.add(exchange) : new Set();
    return !isRepeat && !isOutOfReach(call) && second.some((other) => other.method === method && other.nth === nth);
  });
}

/** The longest run of events that one consumer got. */
const longestStream = ({ events }: Trace): Event[] =>
  [...groupBy(events, ({ stream }) => stream).values()].reduce((a, b) => (b.length > a.length ? b : a), []);

/** An event that goes out at once is stamped while its call is being served. */
const firedEvent = ({ at, endedAt = at }: Call, events: Event[]): boolean =>
  events.some((event) => event.deliveries.length > 0 && event.at >= at - 1 && event.at <= endedAt);

const placeOf = ({ method, nth }: Call): Place => ({ kind: "call", method, nth });

const hidesOutcome = (trouble: Trouble, call: Call, trace: Trace): boolean =>
  trouble
    .inject(placeOf(call), trace)
    .some(({ action }) => traitsOf({ met: action.kind === "fault" ? action.effect.type : action.kind }).hides_outcome);

function fits(trouble: Trouble, call: Call, { events, trace }: Clean): boolean {
  // An access code is used up by the call that runs, so no client can recover from losing that response.
  if (call.method === "integrations.insert" && hidesOutcome(trouble, call, trace)) return false;
  return (trouble.fits?.(call) ?? true) && (trouble.needs !== "event from the call" || firedEvent(call, events));
}

const idAt = ({ name }: Trouble, { method, nth }: Call): string => `${name}/${method}/${nth}`;

const oneEach = (troubles: Trouble[], place: Place, isPossible: boolean): Case[] =>
  isPossible ? troubles.map((trouble) => ({ id: trouble.name, trouble, place, done: trouble.words.done })) : [];

/** Each makes the cases of the troubles that have its reach. */
const CASES: Record<Reach, (troubles: Trouble[], clean: Clean) => Case[]> = {
  "each call"(troubles, clean) {
    const lastWrite = clean.calls.findLastIndex((it) => !it.isRead);
    return clean.calls.flatMap((call, index) => {
      const { method, nth, isRead } = call;
      const caseOf = (trouble: Trouble): Case => ({
        id: idAt(trouble, call),
        trouble,
        place: placeOf(call),
        method,
        isRead,
        isSpared: trouble.spares?.(call, clean.trace),
        ...(lastWrite >= 0 && lastWrite < index && { onLastWrite: idAt(trouble, clean.calls[lastWrite]) }),
        done: `${nth === 1 ? method : `Call ${nth} of ${method}`} ${trouble.words.done}`,
      });
      return troubles.filter((trouble) => fits(trouble, call, clean)).map(caseOf);
    });
  },
  "each list"(troubles, { calls }) {
    const paged = calls.filter(({ response }) => response?.includes('"pagination":{"next_cursor"'));
    return [...new Set(paged.map(({ method }) => method))].flatMap((method) =>
      troubles.map((trouble) => ({
        id: `${trouble.name}/${method}`,
        trouble,
        place: { kind: "calls", method },
        method,
        isRead: true,
        done: `${method} ${trouble.words.done}`,
      })),
    );
  },
  "all calls": (troubles, { calls }) => oneEach(troubles, { kind: "calls" }, calls.length > 0),
  "all events": (troubles, { events }) => oneEach(troubles, { kind: "events" }, events.length > 0),
  "first event": (troubles, { events }) => oneEach(troubles, { kind: "event", nth: 1 }, events.length > 0),
  "each pair": (troubles, { events }) =>
    events.slice(1).flatMap((later, index) =>
      troubles.map((trouble) => ({
        id: `${trouble.name}/${index + 1}`,
        trouble,
        place: { kind: "event", nth: index + 1, gapMs: Math.max(later.at - events[index].at, 0) },
        done: `${events[index].type} ${trouble.words.done}, so that ${later.type} could come first`,
      })),
    ),
  "each event": (troubles, { events, trace }) =>
    events.flatMap((event, index) => {
      const { type } = event;
      const nth = events.slice(0, index + 1).filter((it) => it.type === type).length;
      const fitting = troubles.filter((trouble) => trouble.fitsEvent?.(event, trace) ?? true);
      return fitting.map((trouble) => ({
        id: `${trouble.name}/${index + 1}`,
        steadyId: `${trouble.name}/${type}/${nth}`,
        trouble,
        place: { kind: "event", type, nth },
        eventType: type,
        isSpared: trouble.sparesEvent?.(type),
        done: `${nth === 1 ? type : `Event ${nth} of ${type}`} ${trouble.words.done}`,
      }));
    }),
  "all records": (troubles, { calls, events }) =>
    oneEach(troubles, { kind: "world" }, calls.length + events.length > 0),
  "all prices": (troubles, { hasPrices }) => oneEach(troubles, { kind: "world" }, hasPrices),
};

/** Every case that fits the clean runs. The deep ones come last, trouble by trouble. */
export function casesOf(troubles: Trouble[], [first, second]: Trace[], { startsApp }: Settings): Case[] {
  const clean: Clean = {
    trace: first,
    calls: steadyCalls(duringTest(ownCalls(first)), duringTest(ownCalls(second))),
    events: longestStream(first).slice(0, longestStream(second).length),
    hasPrices: hadAutopilotOrders(first) || first.calls.some(({ response }) => response?.includes('"offers":[{')),
  };
  const hasAutopilot = first.worlds.some(({ autopilot }) => autopilot.supplier);
  const possible = troubles.filter(
    ({ needs }) => (needs !== "app" || startsApp) && (needs !== "autopilot" || hasAutopilot),
  );
  const cases = Object.entries(CASES).flatMap(([reach, make]) =>
    make(
      possible.filter(({ at }) => at.includes(reach as Reach)),
      clean,
    ),
  );
  const rank = ({ trouble }: Case): number => (trouble.deep ? troubles.indexOf(trouble) : -1);
  return cases.toSorted((a, b) => rank(a) - rank(b));
}
