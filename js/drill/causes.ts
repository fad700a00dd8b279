// The mistakes that a drill can name, and the fix for each. A title says what was seen, and no more.

interface Advice {
  title: string;
  fix: string;
  /** It is added where a case is about opening a job. */
  forJobs?: string;
  /** For a missing retry: the failure that wasn't retried. */
  after?: string;
}

const CAUSES = {
  blind_retry: {
    title: "A retry repeats a write",
    fix: "A failed call may have taken effect. Read what exists before you write again.",
    forJobs: "To open a job, keep its reference and set if.exists to ignore.",
  },
  retry_refused: {
    title: "A retry is refused, because the first call took effect",
    fix: "Read what exists before you write again.",
    forJobs: "To open a job, set if.exists to ignore.",
  },
  no_retry: {
    title: "A 503 is not retried",
    after: "a 503",
    fix: "Retry 500 and 503 a few times, with a growing pause.",
  },
  no_retry_when_limited: {
    title: "A 429 is not retried",
    after: "a 429",
    fix: "Wait the seconds in Retry-After, then call again.",
  },
  ignores_retry_after: {
    title: "A 429 is retried too soon",
    fix: "Wait the seconds in Retry-After before you call again.",
  },
  no_retry_when_dropped: {
    title: "A dropped connection is not retried",
    after: "a dropped connection",
    fix: "Catch network errors too, and treat them as a 503.",
  },
  no_retry_when_cut_off: {
    title: "Cut-off JSON is not retried",
    after: "cut-off JSON",
    fix: "Treat a body that doesn't parse as a 503 whose call may have taken effect.",
  },
  no_timeout: {
    title: "A call has no time-out",
    fix: "Give every call a time-out. If yours is longer than the drill waits, raise --patience.",
  },
  no_retry_after_timeout: {
    title: "A time-out is not retried",
    after: "a time-out",
    fix: "Treat a time-out as a 503 whose call may have taken effect.",
  },
  bad_recovery: {
    title: "The flow goes wrong after its retry",
    fix: "Make the step safe to run again from its start, and take its result from what you read back.",
  },
  unfollowed_cursor: {
    title: "Only the first page of a list is read",
    fix: "Send pagination.next_cursor back as page.cursor until it is null. A page may be shorter than its limit.",
  },
  strict_parsing: {
    title: "An unknown field breaks the client",
    fix: "Ignore the fields that you don't know. The API gains them without a new version.",
  },
  no_deduplication: {
    title: "An event that comes twice is handled twice",
    fix: "Remember each event's id, and answer 2xx to a repeat without doing the work.",
  },
  trusts_event_order: {
    title: "The consumer relies on the order of events",
    fix: "Take an event as a cue to read the record again, one event at a time. Sorting by occurred_at won't do, since events can share it.",
  },
  accepts_tampered: {
    title: "A tampered event is answered with 2xx",
    fix: "Compare the header partly-hmac-sha256 with the HMAC of the raw body, and answer 401 if they differ.",
  },
  accepts_unsigned: {
    title: "An unsigned event is answered with 2xx",
    fix: "Answer 401 if the header partly-hmac-sha256 is missing.",
  },
  accepts_stale: {
    title: "A replayed event is answered with 2xx",
    fix: "Answer 401 if the timestamp in the body is over 5 minutes old.",
  },
  upset_by_forgery: {
    title: "A forged event upsets the consumer",
    fix: "Verify an event before you do anything else with it, and answer 401 without throwing.",
  },
  unknown_event_type: {
    title: "An unknown type of event breaks the consumer",
    fix: "Answer 2xx to a genuine event of a type that you don't know, and skip it.",
  },
  unsteady: {
    title: "The run goes wrong before it meets the trouble",
    fix: "The trouble is not to blame. Look for state that an earlier run left behind, or give each run its own with --app.",
  },

  // These are only ever warnings.
  flaky: {
    title: "The test is flaky",
    fix: "The same run both failed and passed. Look for a race or a tight deadline, and try a lower --jobs.",
  },
  unproved: {
    title: "A case failed, and the drill ended before it could check that",
    fix: "Run it again with --only.",
  },
  still_waiting: {
    title: "The test gave up while the client was still waiting",
    fix: "Shorten the client's time-out in tests, to well under the test's own deadline. Until then the drill can't see what it does after one.",
  },
  late_retry: {
    title: "The test gave up before the app retried",
    fix: "Shorten the app's pauses in tests, or let the test wait longer.",
  },
  late_finish: {
    title: "The test ended before the app had finished",
    fix: "Let the test wait for the last thing that the app does.",
  },
  own_read: {
    title: "A last read doesn't cope, but may be the test's own",
    fix: "If the test makes this read to check the result, send the header x-partifact-observer: 1 with it, and the drill leaves it alone. If your integration makes it, give it a time-out and retries.",
  },
  queues_forgery: {
    title: "A forged event is answered with 202, and nothing shows whether it was then discarded",
    fix: "Verify an event before you queue it, and answer 401 to a forgery. If you verify later, assert that its work was not done.",
  },
} satisfies Record<string, Advice>;

export type Cause = keyof typeof CAUSES;

export const adviceOn = (cause: Cause): Advice => CAUSES[cause];

export const isMissingRetry = (cause: Cause): boolean => adviceOn(cause).after !== undefined;
