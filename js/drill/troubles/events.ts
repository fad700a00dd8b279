// Events come twice, forged, out of order or in another format. The command must pass all the same.
import { ignoresRecord, takesGenuineEvents } from "../checks/events.js";
import { breaksRule, endsWrong, violates, when } from "../diagnose/explain.js";
import { atArrival, earliest, NO_EVENT } from "../diagnose/firing.js";
import { forgery } from "../diagnose/forgery.js";
import { unlessUnfinished } from "../diagnose/late-work.js";
import type { Doubt, Evidence, Firing, Injection, Mistake, Place, Trace, Trouble } from "../model.js";
import { callAt, laterOfRecord, parsed } from "../trace.js";
import { ALL_EVENTS, AS_IN_A_CLEAN_RUN, eachAction, fault, ofFault, RESEND_SOON, shows } from "./entry.js";

const SHORTEST_HOLD_MS = 300;
/** A late event's wait counts towards the time that the sandbox gives its consumer to answer. */
const LONGEST_HOLD_MS = { swapped: 1500, late: 6000 };

/** Long enough for an event to come first that took `gapMs` in a clean run. */
const holdMsFor = (gapMs: number, mostMs: number): number => Math.min(SHORTEST_HOLD_MS + 2 * gapMs, mostMs);

const holdMsAt = (place: Place): number =>
  holdMsFor((place.kind === "event" && place.gapMs) || 0, LONGEST_HOLD_MS.swapped);

function holdForLaterEvents(place: Place, clean: Trace): Injection {
  const event =
    place.kind === "event" ? clean.events.filter(({ type }) => type === place.type)[place.nth - 1] : undefined;
  const gaps = event ? laterOfRecord(event, clean).map(({ at }) => at - event.at) : [];
  // The app's own work may lie in between, and takes longer on a busy machine.
  const mostMs = holdMsFor(Math.max(...gaps, clean.command.endedAt), LONGEST_HOLD_MS.late);
  return { place, action: { kind: "hold for later events", count: gaps.length, mostMs } };
}

const AFTER_LATER_EVENTS: Firing = {
  at: (trace) => trace.events.find(({ met }) => met)?.at,
  whyNot: NO_EVENT,
  whyVoid(trace) {
    const held = trace.events.find(({ met }) => met);
    const cameAt = held?.deliveries[0]?.at ?? Infinity;
    const isLate = !held || laterOfRecord(held, trace).some(({ deliveries }) => deliveries[0].at <= cameAt);
    return isLate ? undefined : "no later event of that record came while the event was held";
  },
  whyPartial({ events, command, check }) {
    const [delivery] = events.find(({ met }) => met)?.deliveries ?? [];
    return delivery && (check || delivery.endedAt <= command.endedAt) ? undefined : NO_EVENT;
  },
};

/** A test that moves the clock by itself may count on the time before the confirmation, so it gets no help. */
function confirmAtOnce(place: Place, clean: Trace): Injection[] {
  const seconds = clean.worlds[0]?.autopilot.supplier?.confirms_after_seconds ?? 0;
  const { at = Infinity, response = "" } = callAt(place, clean) ?? {};
  const id: unknown = parsed(response)?.id;
  const confirmed = clean.events.find(({ type, record }) => type === "procurement.order_confirmed" && record === id);
  const cameInRealTime = seconds > 0 && confirmed && confirmed.at - at > 1000 * seconds - SHORTEST_HOLD_MS;
  return cameInRealTime ? [{ place, action: { kind: "skip ahead", seconds } }] : [];
}

export const TRUSTS_EVENT_ORDER: Mistake = {
  cause: "trusts_event_order",
  title: "The consumer relies on the order of events",
  fix: "Take an event as a cue to read the record again, one event at a time. Sorting by occurred_at won't do, since events can share it.",
};

const ACCEPTS_TAMPERED: Mistake = {
  cause: "accepts_tampered",
  title: "A tampered event is answered with 2xx",
  fix: "Compare the header partly-hmac-sha256 with the HMAC of the raw body, and answer 401 if they differ.",
};

/** No genuine event puts this record right again, and a call about it can only come from the forgery. */
const FORGED_ID = "f0e9ed00-0000-4000-8000-000000000000";

const MISREADS_PIECES: Mistake = {
  cause: "misreads_split_body",
  title: "An event that comes in pieces is not handled",
  fix: "Gather all of the body's bytes first, and check the signature of those. Only then decode them, as UTF-8.",
};

const ALSO_IN_ONE_PIECE: Doubt = {
  kind: "milder",
  milder: eachAction((action) => (action.kind === "split" ? { ...action, isWhole: true } : action)),
  instead: {
    mistake: {
      cause: "refuses_new_text",
      title: "An event with a new field of text beyond ASCII is not handled",
      fix: "Check the signature of the raw bytes, and read them as UTF-8. Ignore the fields that you don't know.",
    },
    severity: "failed",
    seen: ["it also went wrong when each event came in one piece"],
  },
};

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
    explanations: [forgery(ACCEPTS_TAMPERED)],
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
    explanations: [when((evidence) => endsWrong(evidence) && wasOvertaken(evidence), TRUSTS_EVENT_ORDER)].map(
      unlessUnfinished,
    ),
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
    inject: (place, clean) => [{ place, action: fault("early_event") }, ...confirmAtOnce(place, clean), RESEND_SOON],
    explanations: shows({
      cause: "event_before_response",
      title: "An event that comes before its call's response is mishandled",
      fix: "An event may be about a record that you haven't stored yet. Keep it for later, or answer 503 so that it comes again. Don't let the response overwrite a newer status.",
    }).map(unlessUnfinished),
    words: { done: "answered half a second after its events had been sent" },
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
  {
    name: "forged_record",
    deep: "first",
    at: ["all events"],
    inject: (place) => [
      { place, action: fault("tampered_event") },
      { place, action: { kind: "forge record", id: FORGED_ID } },
    ],
    checks: [ignoresRecord(FORGED_ID), ...AS_IN_A_CLEAN_RUN],
    explanations: [
      when(violates("event"), {
        cause: "acts_on_forgery",
        title: "The work of a forged event is done",
        fix: "Stop once the signature is wrong. Sending a 401 doesn't end a handler by itself.",
        partOf: [ACCEPTS_TAMPERED.cause],
      }),
      forgery(ACCEPTS_TAMPERED),
    ],
    words: { done: "Each event came after a tampered copy about a record that doesn't exist" },
  },
  {
    name: "late_event",
    deep: "each",
    at: ["each event"],
    fitsEvent: (event, clean) => laterOfRecord(event, clean).length > 0,
    inject: (place, clean) => [holdForLaterEvents(place, clean), RESEND_SOON],
    firing: AFTER_LATER_EVENTS,
    checks: AS_IN_A_CLEAN_RUN,
    explanations: shows(TRUSTS_EVENT_ORDER).map(unlessUnfinished),
    words: { done: "was held until the later events of its record had been answered" },
  },
  {
    name: "split_event",
    deep: "first",
    at: ["all events"],
    inject: (place) => [{ place, action: { kind: "split" } }, RESEND_SOON],
    outlastsTest: true,
    checks: [takesGenuineEvents, ...AS_IN_A_CLEAN_RUN],
    explanations: [
      when((it) => endsWrong(it) || violates("event")(it), MISREADS_PIECES, { doubts: [ALSO_IN_ONE_PIECE] }),
    ].map(unlessUnfinished),
    words: { done: "Each event had text beyond ASCII, and came in pieces that were cut inside its characters" },
  },
];
