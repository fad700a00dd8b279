// A consumer must not refuse for good an event that it takes in a clean run, nor act on a forgery.
import type { Check, Event } from "../model.js";
import { isAcknowledged, ownCalls } from "../trace.js";

/** One that isn't ready may refuse an event a few times, though not as a check of the signature would. */
const MOST_REFUSALS = 3;
const DISTRUSTING = [400, 401, 403];

const refusalsOf = ({ deliveries }: Event): number[] =>
  deliveries.some(isAcknowledged) ? [] : deliveries.flatMap(({ status }) => status ?? []);

export const takesGenuineEvents: Check = ({ events }, { traces }) => {
  const usuallyRefused = traces.flatMap((clean) => clean.events).filter((event) => refusalsOf(event).length > 0);
  return events
    .filter(({ met, type }) => met && !usuallyRefused.some((it) => it.type === type))
    .flatMap((event) => {
      const statuses = refusalsOf(event);
      const isForGood = statuses.length > MOST_REFUSALS || statuses.some((it) => DISTRUSTING.includes(it));
      return isForGood
        ? [{ kind: "event", severity: "failed", text: `${event.type} got ${statuses[0]}` } as const]
        : [];
    });
};

export const ignoresRecord =
  (forgedId: string): Check =>
  (trace) => {
    const calls = ownCalls(trace).filter(({ body }) => body.includes(forgedId));
    const text = `${calls[0]?.method} was called for a record that only a forgery had named`;
    return calls.length > 0 ? [{ kind: "event", severity: "failed", text, calls }] : [];
  };
