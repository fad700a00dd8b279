// The table of troubles: where each one is tried, how its runs are judged, and which mistake it shows.
// All but the crashes are effects of `faults.insert`. The console lists its faults from here too.
import type { Schemas } from "../types.js";

/** A call of the clean run. */
interface Call {
  method: string;
  isRead: boolean;
  response?: string;
}

/** A title says what was seen, and no more. */
export interface Advice {
  title: string;
  fix: string;
  /** It is added where a case is about opening a job. */
  forJobs?: string;
  /** For a missing retry: the failure that wasn't retried. */
  after?: string;
}

/**
 * What has a case of its own: each `call`, each paged `list`, each `event`, or each `pair` of neighbouring events.
 * The others make one case, which meets all `responses`, all `events`, the `first event`, all `records` in responses
 * and events, or all `prices`.
 */
export type Place = "call" | "list" | "responses" | "events" | "first event" | "pair" | "event" | "records" | "prices";

export interface TroubleRow<Cause extends string = string> {
  /** In the console's list of faults. A crash has none, since no fault can cause it. */
  label?: string;
  at: readonly Place[];
  /** What is done. For one call or one event, it completes a sentence that starts with that. */
  done: string;
  /** The calls that it can meet, if not all. */
  fits?(call: Call): boolean;
  /** What the clean run must have. */
  needs?: "app" | "autopilot" | "event from the call";
  /** Set if it needs `--deep`, which picks a `few` of its cases, one for `each` method or type of event, or the `first`. */
  deep?: "few" | "each" | "first";
  /** The calls and the types of event that `--deep` doesn't pick, though `--only` can. */
  spares?(call: Call): boolean;
  sparesEvent?(type: string): boolean;
  /** Left out, whatever goes wrong is a failure. `judge.ts` explains the others. */
  judged?: "warning" | "by the command" | "by progress" | "giving up";
  /** True if the call runs, and its caller never learns how it ended. */
  hidesOutcome?: boolean;
  /** For one that meets a second call: why a run in which none came shows nothing. */
  needsSecondCall?: string;
  /** True if the consumer may refuse an event for now. The drill then sends it again sooner than a retry would come. */
  redelivers?: boolean;
  /** The simpler trouble that it builds on. If that fails at the same place too, both have one cause. */
  like?: Schemas["FaultType"];
  /** For a difficult party: what it did, after its name. */
  did?: string;
  mistake: Advice & { cause: Cause };
  /** The mistake that a repeated write shows, if it is more than a blind retry. */
  twice?: Advice & { cause: Cause };
}

const isWrite = ({ isRead }: Call): boolean => !isRead;
const isRead = (call: Call): boolean => call.isRead;
const only =
  (name: string) =>
  ({ method }: Call): boolean =>
    method === name;
const isOrder = only("repairer.procurements.insert");

const NO_RETRY = {
  cause: "no_retry",
  title: "A 503 is not retried",
  after: "a 503",
  fix: "Retry 500 and 503 a few times, with a growing pause.",
} as const;

const NO_RETRY_WHEN_DROPPED = {
  cause: "no_retry_when_dropped",
  title: "A dropped connection is not retried",
  after: "a dropped connection",
  fix: "Catch network errors too, and treat them as a 503.",
} as const;

const REPEATS_AFTER_CRASH = {
  cause: "repeats_after_crash",
  title: "A write is repeated after a crash",
  fix: "The app can die between a write and its own note of it. Read what exists before you write, on the first try too.",
} as const;

const DIFFICULT_SUPPLIER = { at: ["call"], needs: "autopilot", deep: "first", judged: "by progress" } as const;

const TABLE = {
  error: { label: "Error 503", at: ["call"], done: "answered 503, and had no effect", mistake: NO_RETRY },
  // A read has no effect, so this and `dropped_response` would only repeat `error` and `dropped_request`.
  lost_response: {
    label: "Lost response",
    at: ["call"],
    fits: isWrite,
    done: "took effect, then answered 503",
    hidesOutcome: true,
    mistake: NO_RETRY,
  },
  rate_limit: {
    label: "Rate limit",
    at: ["call"],
    done: "answered 429 with Retry-After: 1",
    mistake: {
      cause: "no_retry_when_limited",
      title: "A 429 is not retried",
      after: "a 429",
      fix: "Wait the seconds in Retry-After, then call again.",
    },
  },
  dropped_request: {
    label: "Connection drops before the call",
    at: ["call"],
    done: "lost its connection, and had no effect",
    mistake: NO_RETRY_WHEN_DROPPED,
  },
  dropped_response: {
    label: "Connection drops after the call",
    at: ["call"],
    fits: isWrite,
    done: "took effect, then lost its connection",
    hidesOutcome: true,
    mistake: NO_RETRY_WHEN_DROPPED,
  },
  malformed: {
    label: "Malformed JSON",
    at: ["call"],
    done: "ran, and its JSON was cut off",
    hidesOutcome: true,
    mistake: {
      cause: "no_retry_when_cut_off",
      title: "Cut-off JSON is not retried",
      after: "cut-off JSON",
      fix: "Treat a body that doesn't parse as a 503 whose call may have taken effect.",
    },
  },
  no_answer: {
    label: "No answer",
    at: ["call"],
    done: "ran, and never answered",
    hidesOutcome: true,
    mistake: {
      cause: "no_retry_after_timeout",
      title: "A time-out is not retried",
      after: "a time-out",
      fix: "Treat a time-out as a 503 whose call may have taken effect.",
    },
  },
  small_pages: {
    label: "Pages of one item",
    at: ["list"],
    done: "gave pages of one item",
    mistake: {
      cause: "unfollowed_cursor",
      title: "Only the first page of a list is read",
      fix: "Send pagination.next_cursor back as page.cursor until it is null. A page may be shorter than its limit.",
    },
  },
  unknown_fields: {
    label: "Unknown fields",
    at: ["responses"],
    done: "Every object in every response had an unknown field",
    mistake: {
      cause: "strict_parsing",
      title: "An unknown field breaks the client",
      fix: "Ignore the fields that you don't know. The API gains them without a new version.",
    },
  },
  duplicate_event: {
    label: "Event sent twice",
    at: ["events"],
    done: "Each event was delivered twice",
    mistake: {
      cause: "no_deduplication",
      title: "An event that comes twice is handled twice",
      fix: "Remember each event's id, and answer 2xx to a repeat without doing the work.",
    },
  },
  tampered_event: {
    label: "Tampered event",
    at: ["events"],
    done: "Each event came after a copy that was changed after signing",
    mistake: {
      cause: "accepts_tampered",
      title: "A tampered event is answered with 2xx",
      fix: "Compare the header partly-hmac-sha256 with the HMAC of the raw body, and answer 401 if they differ.",
    },
  },
  unsigned_event: {
    label: "Unsigned event",
    at: ["events"],
    done: "Each event came after a copy with no signature",
    mistake: {
      cause: "accepts_unsigned",
      title: "An unsigned event is answered with 2xx",
      fix: "Answer 401 if the header partly-hmac-sha256 is missing.",
    },
  },
  stale_event: {
    label: "Stale event",
    at: ["events"],
    done: "Each event came after a signed copy that was 10 minutes old",
    mistake: {
      cause: "accepts_stale",
      title: "A replayed event is answered with 2xx",
      fix: "Answer 401 if the timestamp in the body is over 5 minutes old.",
    },
  },
  unknown_event: {
    label: "Event of an unknown type",
    at: ["first event"],
    done: "A signed event of an unknown type came first",
    mistake: {
      cause: "unknown_event_type",
      title: "An unknown type of event breaks the consumer",
      fix: "Answer 2xx to a genuine event of a type that you don't know, and skip it.",
    },
  },
  swapped_events: {
    label: "Events swapped",
    at: ["pair"],
    done: "was held back",
    mistake: {
      cause: "trusts_event_order",
      title: "The consumer relies on the order of events",
      fix: "Take an event as a cue to read the record again, one event at a time. Sorting by occurred_at won't do, since events can share it.",
    },
  },

  server_error: {
    label: "Error 500",
    at: ["call"],
    deep: "few",
    done: "answered 500, and had no effect",
    like: "error",
    mistake: {
      cause: "no_retry_after_500",
      title: "A 500 is not retried",
      after: "a 500",
      fix: "Retry every status from 500 up, as you do a 503.",
    },
  },
  gateway_error: {
    label: "Gateway error 502",
    at: ["call"],
    deep: "each",
    spares: isRead,
    done: "ran, then answered 502 with an HTML page",
    hidesOutcome: true,
    like: "lost_response",
    mistake: {
      cause: "no_retry_after_502",
      title: "A gateway's error page is not retried",
      after: "a 502",
      fix: "Look at the status before you parse the body. Treat a 502 or 504 as a 503 whose call may have taken effect.",
    },
  },
  repeated_error: {
    label: "Same call fails twice",
    at: ["call"],
    deep: "few",
    done: "answered 503 twice running",
    needsSecondCall: "the same call was not made again",
    like: "error",
    mistake: {
      cause: "retries_only_once",
      title: "A call that fails twice is not tried a third time",
      after: "a second 503",
      fix: "Retry in a loop, at least three tries in all, with a growing pause.",
    },
  },
  retry_after_date: {
    label: "Rate limit with a date",
    at: ["call"],
    deep: "few",
    done: "answered 429 with a date in Retry-After",
    like: "rate_limit",
    mistake: {
      cause: "misreads_retry_date",
      title: "A date in Retry-After is not waited for",
      after: "a 429",
      fix: "Retry-After holds either seconds or an HTTP date. Read both, and wait until then.",
    },
  },
  failed_recovery: {
    label: "Lost response, then a failed read",
    at: ["call"],
    fits: isWrite,
    deep: "each",
    done: "took effect and answered 503, and the next read answered 503 too",
    hidesOutcome: true,
    needsSecondCall: "no read followed the lost response",
    like: "lost_response",
    mistake: {
      cause: "no_retry_of_look_back",
      title: "The read that looks back at a failed write is not retried",
      after: "a 503",
      fix: "Put that read inside the retry loop too.",
    },
    twice: {
      cause: "failed_read_taken_as_empty",
      title: "A read that failed is taken to mean that nothing is there",
      fix: "Write again only after a read has succeeded, and has shown that the first write is missing.",
    },
  },
  outage: {
    label: "Outage of 3 seconds",
    at: ["call"],
    deep: "each",
    spares: isRead,
    done: "answered 503, and so did every call for 3 s",
    judged: "giving up",
    mistake: {
      cause: "no_pause",
      title: "A failing call is repeated with no pause",
      fix: "Wait before each retry, longer each time, and give up after a few.",
    },
    twice: {
      cause: "repeats_after_outage",
      title: "Work that was done before an outage is done again after it",
      fix: "When a task starts over, let each step read what exists before it writes.",
    },
  },
  revoked_key: {
    label: "Key revoked",
    at: ["call"],
    fits: (call) => call.method !== "integrations.insert",
    deep: "few",
    done: "answered 401, and so did every later call",
    judged: "giving up",
    mistake: {
      cause: "retries_revoked_key",
      title: "A call that got 401 is repeated again and again",
      fix: "Retry only 429, 5xx and network errors. After a 401, stop and tell someone.",
    },
  },
  concurrent_duplicate: {
    label: "Event sent twice at once",
    at: ["events"],
    deep: "first",
    done: "Each event was delivered twice at the same moment",
    redelivers: true,
    like: "duplicate_event",
    mistake: {
      cause: "racy_deduplication",
      title: "An event that comes twice at once is handled twice",
      fix: "Claim the event's id before the work, in one step, such as an insert under a unique key. A look first and a note afterwards leave a gap.",
    },
  },
  early_event: {
    label: "Event before its response",
    at: ["call"],
    fits: isWrite,
    needs: "event from the call",
    deep: "each",
    done: "answered half a second after its event had been sent",
    redelivers: true,
    mistake: {
      cause: "event_before_response",
      title: "An event that comes before its call's response is mishandled",
      fix: "An event may be about a record that you haven't stored yet. Keep it for later, or answer 503 so that it comes again. Don't let the response overwrite a newer status.",
    },
  },
  reformatted_event: {
    label: "Reformatted event",
    at: ["events"],
    deep: "first",
    done: "Each event came with other spacing, key order and escapes, and was signed that way",
    mistake: {
      cause: "depends_on_event_format",
      title: "A genuine event in another format is not handled",
      fix: "Check the signature of the raw bytes, never of JSON that you have parsed and written again. Then read the body with a JSON parser.",
    },
  },
  crash_after_write: {
    at: ["call"],
    fits: isWrite,
    needs: "app",
    deep: "each",
    done: "took effect, and the app was killed before the response and started again",
    hidesOutcome: true,
    redelivers: true,
    mistake: {
      cause: "loses_work_in_crash",
      title: "Work that a crash cut off is not finished",
      fix: "Store a task before you begin it, such as in RAILS_SANDBOX_RUN_DIR. At start, take up every unfinished task, and let it read what exists.",
    },
    twice: REPEATS_AFTER_CRASH,
  },
  crash_after_event: {
    at: ["event"],
    needs: "app",
    deep: "each",
    done: "was acknowledged, and the app was killed at once and started again",
    redelivers: true,
    mistake: {
      cause: "loses_acknowledged_event",
      title: "Work is lost in a crash just after an event was acknowledged",
      fix: "An event that got a 2xx never comes again. Store it, or do its work, before you answer. At start, take up every unfinished task.",
    },
    twice: REPEATS_AFTER_CRASH,
  },
  lost_event: {
    label: "Lost event",
    at: ["event"],
    deep: "each",
    done: "never arrived",
    judged: "warning",
    mistake: {
      cause: "needs_every_event",
      title: "Work stops when one event never arrives",
      fix: "Now and then, read the orders that you still wait for. If you do, let the test wait for that.",
    },
  },
  unknown_status: {
    label: "Unknown status",
    at: ["call", "event"],
    fits: ({ response }) => Boolean(response?.includes('"status":{')),
    deep: "each",
    // No program can finish without these.
    spares: ({ response = "" }) => /"type":"(reconciled|completed)"/.test(response),
    sparesEvent: (type) => !/inserted|requested/.test(type),
    done: "had a status that doesn't exist yet",
    judged: "warning",
    mistake: {
      cause: "strict_statuses",
      title: "A status that doesn't exist yet stops the work",
      fix: "Don't throw on a status that you don't know. Leave the record as it is, and read it again later.",
    },
  },
  null_fields: {
    label: "Null wherever allowed",
    at: ["records"],
    deep: "first",
    done: "Every field that may be null was null, in responses and events",
    judged: "warning",
    mistake: {
      cause: "unexpected_null",
      title: "A null that the schema allows stops the work",
      fix: "Allow for null wherever openapi.json does, such as in a job's vehicle or a part's name.",
    },
  },
  bare_statuses: {
    label: "Statuses as plain strings",
    at: ["records"],
    deep: "first",
    done: "The status of every part and order was a plain string, in responses and events",
    judged: "warning",
    mistake: {
      cause: "tagged_statuses_only",
      title: "A status that is a plain string stops the work",
      fix: 'The real API may send "ordered" where we send {"type": "ordered"}. Read both forms, for parts and orders.',
    },
  },
  odd_cents: {
    label: "Prices with odd cents",
    at: ["prices"],
    deep: "first",
    done: "Every price had cents that a float can't hold exactly",
    judged: "by the command",
    mistake: {
      cause: "float_money",
      title: "The command fails on prices with odd cents",
      fix: "Keep money in a decimal type or in whole cents, never in a float. If the test expects the usual prices, that alone explains it: use --skip odd_cents.",
    },
  },
  declined_order: {
    ...DIFFICULT_SUPPLIER,
    label: "Supplier declines",
    fits: isOrder,
    done: "placed an order that the supplier declined",
    did: "declined",
    mistake: {
      cause: "unhandled_decline",
      title: "A declined order leaves its job short",
      fix: "When an order is cancelled, read the basket again and order its parts anew, or hand the job to a person.",
    },
  },
  dropped_line: {
    ...DIFFICULT_SUPPLIER,
    label: "Supplier drops a line",
    fits: isOrder,
    done: "placed an order from which the supplier dropped a line",
    did: "dropped a line",
    mistake: {
      cause: "unhandled_dropped_line",
      title: "A dropped line leaves its job short",
      fix: "A confirmed order may lack a line. Look at its dropped_lines, and order those parts from another supplier.",
    },
  },
  back_order: {
    ...DIFFICULT_SUPPLIER,
    label: "Supplier back-orders a line",
    fits: isOrder,
    done: "placed an order in which the supplier put a line on back-order",
    did: "put a line on back-order",
    mistake: {
      cause: "unhandled_back_order",
      title: "A back-order leaves its job short",
      fix: "A line with expected_at is still on the order and on its invoice. Note the date, and go on.",
    },
  },
  added_freight: {
    ...DIFFICULT_SUPPLIER,
    label: "Supplier adds freight",
    fits: isOrder,
    done: "placed an order whose invoice had freight added",
    did: "added freight",
    mistake: {
      cause: "unhandled_freight",
      title: "Freight on an invoice leaves its job short",
      fix: "Reconciling may answer disputed. Agree to a small difference with repairer.invoices.accept, or hand it to a person.",
    },
  },
  late_quotes: {
    ...DIFFICULT_SUPPLIER,
    label: "Suppliers quote late",
    fits: only("repairer.jobs.baskets.latest.get"),
    done: "had no offers at first, and all of them after 1.5 s",
    did: "quoted late",
    mistake: {
      cause: "unawaited_quotes",
      title: "Late quotes leave a job short",
      fix: "While a basket has pending_suppliers, wait a little and read it again.",
    },
  },
  cancelled_order: {
    label: "Repairer cancels first",
    at: ["call"],
    fits: only("supplier.procurements.confirm"),
    deep: "first",
    done: "came just after the repairer had cancelled the order, and got 422",
    did: "cancelled",
    judged: "warning",
    mistake: {
      cause: "unhandled_cancellation",
      title: "An order that was just cancelled stops the work",
      fix: "When a confirmation gets 422, read the order. If it is cancelled, leave it and go on with the next. If the test expects this order to be confirmed, that alone may explain it.",
    },
  },
} as const satisfies Record<Exclude<Schemas["FaultType"], "delay"> | `crash_after_${"write" | "event"}`, TroubleRow>;

export type Trouble = keyof typeof TABLE;

type Rows = (typeof TABLE)[Trouble];
export type TroubleCause = Rows["mistake"]["cause"] | Extract<Rows, { twice: object }>["twice"]["cause"];

export const TROUBLES: Record<Trouble, TroubleRow<TroubleCause>> = TABLE;

export const TROUBLE_NAMES = Object.keys(TABLE) as Trouble[];

export const isFault = (trouble: Trouble): trouble is Trouble & Schemas["FaultType"] =>
  TROUBLES[trouble].label !== undefined;

export const isAmongEvents = (place: Place): boolean => ["events", "first event", "pair", "event"].includes(place);

export const meetsOnlyEvents = (trouble: Trouble): boolean => TROUBLES[trouble].at.every(isAmongEvents);
