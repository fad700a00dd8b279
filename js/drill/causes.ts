// The mistakes that a drill can name, and the fix for each.

export const CAUSES = {
  blind_retry: {
    title: "A retry repeats a write",
    fix: "A failed call may have taken effect. Read what exists before you write again, and keep a job's reference.",
  },
  retry_refused: {
    title: "A retry is refused, because the first call took effect",
    fix: "Read what exists before you write again. To open a job, set if.exists to ignore.",
  },
  no_retry: {
    title: "A 503 is not retried",
    fix: "Retry 500 and 503 a few times, with a growing pause.",
  },
  no_retry_when_limited: {
    title: "A 429 is not retried",
    fix: "Wait the seconds in Retry-After, then call again.",
  },
  ignores_retry_after: {
    title: "A 429 is retried too soon",
    fix: "Wait the seconds in Retry-After before you call again.",
  },
  no_retry_when_dropped: {
    title: "A dropped connection is not retried",
    fix: "Catch network errors too, and treat them as a 503.",
  },
  no_retry_when_cut_off: {
    title: "Cut-off JSON is not retried",
    fix: "Treat a body that doesn't parse as a 503 whose call may have taken effect.",
  },
  no_timeout: {
    title: "A call has no time-out",
    fix: "Give every call a time-out. If yours is longer than the drill waits, raise --patience.",
  },
  no_retry_after_timeout: {
    title: "A time-out is not retried",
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
    fix: "Take an event as a cue to read the record, or compare its occurred_at with what you have.",
  },
  accepts_tampered: {
    title: "A tampered event is accepted",
    fix: "Compare the header partly-hmac-sha256 with the HMAC of the raw body, and answer 401 if they differ.",
  },
  accepts_unsigned: {
    title: "An unsigned event is accepted",
    fix: "Answer 401 if the header partly-hmac-sha256 is missing.",
  },
  accepts_stale: {
    title: "A replayed event is accepted",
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
} satisfies Record<string, { title: string; fix: string }>;

export type Cause = keyof typeof CAUSES;
