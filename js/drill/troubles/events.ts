// Events come twice, forged, out of order or in another format. The command must pass all the same.
import { breaksRule, endsWrong, when } from "../diagnose/explain.js";
import { atArrival, earliest, NO_EVENT } from "../diagnose/firing.js";
import { forgery } from "../diagnose/forgery.js";
import { unlessUnfinished } from "../diagnose/late-work.js";
import type { Evidence, Firing, Mistake, Place, Trouble } from "../model.js";
import { ALL_EVENTS, fault, ofFault, RESEND_SOON, shows } from "./entry.js";

const SHORTEST_HOLD_MS = 300;
const LONGEST_HOLD_MS = 1500;

/** Long enough for the next event to come first. */
const holdMsAt = (place: Place): number =>
  Math.min(SHORTEST_HOLD_MS + 2 * ((place.kind === "event" && place.gapMs) || 0), LONGEST_HOLD_MS);

/** For a trouble that keeps an event from the consumer. */
export const WHEN_IT_WAS_DUE: Firing = {
  at({ events }) {
    const index = events.findIndex(({ met }) => met);
    // One that was sent late was due before those that follow it.
    return index < 0 ? undefined : earliest(events.slice(index).map(({ at }) => at));
  },
  whyNot: NO_EVENT,
};

function wasOvertaken({ trace: { events } }: Evidence): boolean {
  const index = events.findIndex(({ met }) => met);
  const { stream, deliveries } = events[index];
  const cameAt = deliveries[0]?.at ?? Infinity;
  return events.slice(index + 1).some((it) => it.stream === stream && it.deliveries[0]?.at <= cameAt);
}

/** The report has a rule for a consumer that refuses the event, and otherwise the outcome tells. */
const refusedOrMishandled = (rule: string, mistake: Mistake): Trouble["explanations"] => [
  when(breaksRule(rule), mistake),
  ...shows(mistake),
];

export const EVENTS: Trouble[] = [
  {
    ...ofFault("duplicate_event"),
    at: ["all events"],
    firing: atArrival(2),
    explanations: shows({
      cause: "no_deduplication",
      title: "An event that comes twice is handled twice",
      fix: "Remember each event's id, and answer 2xx to a repeat without doing the work.",
    }),
    words: { done: "Each event was delivered twice" },
  },
  {
    ...ofFault("tampered_event"),
    at: ["all events"],
    explanations: [
      forgery({
        cause: "accepts_tampered",
        title: "A tampered event is answered with 2xx",
        fix: "Compare the header partly-hmac-sha256 with the HMAC of the raw body, and answer 401 if they differ.",
      }),
    ],
    words: { done: "Each event came after a copy that was changed after signing" },
  },
  {
    ...ofFault("unsigned_event"),
    at: ["all events"],
    explanations: [
      forgery({
        cause: "accepts_unsigned",
        title: "An unsigned event is answered with 2xx",
        fix: "Answer 401 if the header partly-hmac-sha256 is missing.",
      }),
    ],
    words: { done: "Each event came after a copy with no signature" },
  },
  {
    ...ofFault("stale_event"),
    at: ["all events"],
    explanations: [
      forgery({
        cause: "accepts_stale",
        title: "A replayed event is answered with 2xx",
        fix: "Answer 401 if the timestamp in the body is over 5 minutes old.",
      }),
    ],
    words: { done: "Each event came after a signed copy that was 10 minutes old" },
  },
  {
    ...ofFault("unknown_event"),
    at: ["first event"],
    explanations: refusedOrMishandled("unknown_event_refused", {
      cause: "unknown_event_type",
      title: "An unknown type of event breaks the consumer",
      fix: "Answer 2xx to a genuine event of a type that you don't know, and skip it.",
    }),
    words: { done: "A signed event of an unknown type came first", extraDelivery: "of an unknown type" },
  },
  {
    ...ofFault("swapped_events"),
    at: ["each pair"],
    inject: (place) => [{ place, action: fault("swapped_events", { ms: holdMsAt(place) }) }],
    firing: WHEN_IT_WAS_DUE,
    explanations: [
      when((evidence) => endsWrong(evidence) && wasOvertaken(evidence), {
        cause: "trusts_event_order",
        title: "The consumer relies on the order of events",
        fix: "Take an event as a cue to read the record again, one event at a time. Sorting by occurred_at won't do, since events can share it.",
      }),
    ].map(unlessUnfinished),
    words: { done: "was held back" },
  },

  {
    ...ofFault("concurrent_duplicate"),
    deep: "first",
    at: ["all events"],
    inject: (place) => [
      { place, action: fault("concurrent_duplicate") },
      { place: ALL_EVENTS, action: { kind: "slow handler" } },
      RESEND_SOON,
    ],
    firing: atArrival(2),
    explanations: shows({
      cause: "racy_deduplication",
      title: "An event that comes twice at once is handled twice",
      fix: "Claim the event's id before the work, in one step, such as an insert under a unique key. A look first and a note afterwards leave a gap.",
      partOf: ["no_deduplication"],
    }).map(unlessUnfinished),
    words: { done: "Each event was delivered twice at the same moment" },
  },
  {
    ...ofFault("early_event"),
    deep: "each",
    at: ["each call"],
    needs: "event from the call",
    inject: (place) => [{ place, action: fault("early_event") }, RESEND_SOON],
    explanations: shows({
      cause: "event_before_response",
      title: "An event that comes before its call's response is mishandled",
      fix: "An event may be about a record that you haven't stored yet. Keep it for later, or answer 503 so that it comes again. Don't let the response overwrite a newer status.",
    }).map(unlessUnfinished),
    words: { done: "answered half a second after its event had been sent" },
  },
  {
    ...ofFault("reformatted_event"),
    deep: "first",
    at: ["all events"],
    explanations: refusedOrMishandled("reformatted_event_refused", {
      cause: "depends_on_event_format",
      title: "A genuine event in another format is not handled",
      fix: "Check the signature of the raw bytes, never of JSON that you have parsed and written again. Then read the body with a JSON parser.",
    }),
    words: { done: "Each event came with other spacing, key order and escapes, and was signed that way" },
  },
];
