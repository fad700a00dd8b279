// One call fails, or every response has something new. The command must pass all the same.
import { endsWrong, when } from "../diagnose/explain.js";
import { failedCall } from "../diagnose/failed-call.js";
import { AT_A_CALL } from "../diagnose/firing.js";
import type { Unretried } from "../diagnose/missing-retry.js";
import type { Evidence, Firing, Injection, Trouble } from "../model.js";
import { parsed, troubledCalls } from "../trace.js";
import { ALL_EVENTS, AS_IN_A_CLEAN_RUN, fault, isRead, isWrite, ofFault, shows } from "./entry.js";

const UNAVAILABLE = fault("error", { status: 503 });

/** The same injections at the retry of their call, which is itself held for a while and then answered with a 503. */
export const atTheRetry = (injections: Injection[], afterMs: number): Injection[] =>
  injections.flatMap(({ place, action }): Injection[] =>
    place.kind === "call"
      ? [
          { place, action: { ...UNAVAILABLE, afterMs } },
          { place: { kind: "retry", method: place.method }, action },
        ]
      : [{ place, action }],
  );

const NO_RETRY: Unretried = {
  cause: "no_retry",
  title: "A 503 is not retried",
  after: "a 503",
  fix: "Retry 500 and 503 a few times, with a growing pause.",
};

const NO_RETRY_WHEN_DROPPED: Unretried = {
  cause: "no_retry_when_dropped",
  title: "A dropped connection is not retried",
  after: "a dropped connection",
  fix: "Catch network errors too, and treat them as a 503.",
};

const MISREADS_DATE = {
  cause: "misreads_retry_date",
  title: "A date in Retry-After is not waited for",
  fix: "Retry-After holds either seconds or an HTTP date. Read both, and wait until then.",
};

const needs = (...unretried: Unretried[]): Trouble["explanations"] => [failedCall({ unretried })];

const meetsTwoCalls = (whyNot: string): Firing => ({
  ...AT_A_CALL,
  whyPartial: (trace) => (troubledCalls(trace).length < 2 ? whyNot : undefined),
});

function leftACursor({ trace }: Evidence): boolean {
  const pages = troubledCalls(trace);
  const cursors = pages.map(({ response = "" }) => parsed(response)?.pagination?.next_cursor);
  const followed = new Set(pages.filter(({ status }) => status === 200).map(({ body }) => parsed(body)?.page?.cursor));
  return cursors.some((cursor) => cursor && !followed.has(cursor));
}

export const CALLS: Trouble[] = [
  {
    ...ofFault("error"),
    at: ["each call"],
    inject: (place) => [{ place, action: UNAVAILABLE }],
    explanations: needs(NO_RETRY),
    words: { done: "answered 503, and had no effect" },
  },
  // A read has no effect, so this and `dropped_response` would only repeat `error` and `dropped_request`.
  {
    ...ofFault("lost_response"),
    at: ["each call"],
    fits: isWrite,
    explanations: needs(NO_RETRY),
    words: { done: "took effect, then answered 503" },
  },
  {
    ...ofFault("rate_limit"),
    at: ["each call"],
    explanations: needs({
      cause: "no_retry_when_limited",
      title: "A 429 is not retried",
      after: "a 429",
      fix: "Wait the seconds in Retry-After, then call again.",
    }),
    words: { done: "answered 429 with Retry-After: 1" },
  },
  {
    ...ofFault("dropped_request"),
    at: ["each call"],
    explanations: needs(NO_RETRY_WHEN_DROPPED),
    words: { done: "lost its connection, and had no effect" },
  },
  {
    ...ofFault("dropped_response"),
    at: ["each call"],
    fits: isWrite,
    explanations: needs(NO_RETRY_WHEN_DROPPED),
    words: { done: "took effect, then lost its connection" },
  },
  {
    ...ofFault("malformed"),
    at: ["each call"],
    explanations: needs({
      cause: "no_retry_when_cut_off",
      title: "Cut-off JSON is not retried",
      after: "cut-off JSON",
      fix: "Treat a body that doesn't parse as a 503 whose call may have taken effect.",
    }),
    words: { done: "ran, and its JSON was cut off" },
  },
  {
    ...ofFault("no_answer"),
    at: ["each call"],
    explanations: needs({
      cause: "no_retry_after_timeout",
      title: "A time-out is not retried",
      after: "a time-out",
      fix: "Treat a time-out as a 503 whose call may have taken effect.",
    }),
    words: { done: "ran, and never answered" },
  },
  {
    ...ofFault("small_pages"),
    at: ["each list"],
    explanations: [
      when((evidence) => endsWrong(evidence) && leftACursor(evidence), {
        cause: "unfollowed_cursor",
        title: "Only the first page of a list is read",
        fix: "Send pagination.next_cursor back as page.cursor until it is null. A page may be shorter than its limit.",
        mayBeOwnRead: true,
      }),
    ],
    words: { done: "gave pages of one item" },
  },
  {
    ...ofFault("unknown_fields"),
    at: ["all calls"],
    explanations: shows({
      cause: "strict_parsing",
      title: "An unknown field breaks the client",
      fix: "Ignore the fields that you don't know. The API gains them without a new version.",
    }),
    words: { done: "Every object in every response had an unknown field" },
  },

  {
    ...ofFault("server_error"),
    deep: "few",
    at: ["each call"],
    explanations: needs({
      cause: "no_retry_after_500",
      title: "A 500 is not retried",
      after: "a 500",
      fix: "Retry every status from 500 up, as you do a 503.",
      partOf: ["no_retry"],
    }),
    words: { done: "answered 500, and had no effect" },
  },
  {
    ...ofFault("gateway_error"),
    deep: "each",
    at: ["each call"],
    spares: isRead,
    explanations: needs({
      cause: "no_retry_after_502",
      title: "A gateway's error page is not retried",
      after: "a 502",
      fix: "Look at the status before you parse the body. Treat a 502 or 504 as a 503 whose call may have taken effect.",
      partOf: ["no_retry"],
    }),
    words: { done: "ran, then answered 502 with an HTML page" },
  },
  {
    ...ofFault("repeated_error"),
    deep: "few",
    at: ["each call"],
    firing: meetsTwoCalls("the same call was not made again"),
    explanations: needs(NO_RETRY, {
      cause: "retries_only_once",
      title: "A call that fails twice is not tried a third time",
      after: "a second 503",
      fix: "Retry in a loop, at least three tries in all, with a growing pause.",
    }),
    words: { done: "answered 503 twice running" },
  },
  {
    ...ofFault("retry_after_date"),
    deep: "few",
    at: ["each call"],
    explanations: [
      failedCall({
        tooSoon: { ...MISREADS_DATE, partOf: ["ignores_retry_after"] },
        unretried: [
          {
            ...MISREADS_DATE,
            title: "A 429 with a date in Retry-After is not retried",
            after: "a 429 with a date",
            partOf: ["no_retry_when_limited"],
          },
        ],
      }),
    ],
    words: { done: "answered 429 with a date in Retry-After" },
  },
  {
    ...ofFault("failed_recovery"),
    deep: "each",
    at: ["each call"],
    inject: (place) => [
      { place, action: fault("failed_recovery") },
      { place: ALL_EVENTS, action: { kind: "hold for next call" } },
    ],
    firing: meetsTwoCalls("no read followed the lost response"),
    explanations: [
      failedCall({
        unretried: [
          NO_RETRY,
          {
            cause: "no_retry_of_look_back",
            title: "The read that looks back at a failed write is not retried",
            after: "a 503",
            fix: "Put that read inside the retry loop too.",
            partOf: ["no_retry"],
          },
        ],
        rewrite: {
          cause: "failed_read_taken_as_empty",
          title: "A read that failed is taken to mean that nothing is there",
          fix: "Write again only after a read has succeeded, and has shown that the first write is missing.",
          partOf: ["blind_retry"],
        },
      }),
    ],
    words: { done: "took effect and answered 503, and the next read answered 503 too" },
  },
  {
    name: "stalled_body",
    deep: "few",
    at: ["each call"],
    inject: (place) => [{ place, action: { kind: "stall" } }],
    checks: AS_IN_A_CLEAN_RUN,
    explanations: [
      failedCall({
        endlessWait: {
          cause: "no_body_timeout",
          title: "A response's body has no time-out",
          fix: "Let one deadline cover the whole call, until the last byte of the body. Some clients' time-outs end when the headers come.",
          mayBeOwnRead: true,
          partOf: ["no_timeout"],
        },
        unretried: [
          {
            cause: "no_retry_after_stall",
            title: "A time-out in the middle of a body is not retried",
            after: "a time-out in the body",
            fix: "Read the body inside the retry loop, and treat a failure there as a 503 whose call may have taken effect.",
            partOf: ["no_retry_after_timeout"],
          },
        ],
      }),
    ],
    words: { done: "ran, and its answer stopped half-way through the body" },
  },
];
