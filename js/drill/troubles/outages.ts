// Every call fails for a while, or for good. A client may give up, but must do no harm on the way.
import { FAULT_TRAITS } from "../../fault-traits.js";
import { doesNewWork } from "../checks/recovery.js";
import { givesUp, pausesBetweenTries, staysAway } from "../checks/repeats.js";
import { nothingTwice } from "../checks/same-world.js";
import { violates, when } from "../diagnose/explain.js";
import type { Evidence, Trace, Trouble } from "../model.js";
import { atLastRun, checkFailureOf, failureOf, isSameCall, newWritesIn, troubledCalls } from "../trace.js";
import { fault, isRead, isWrite, MAY_NOT_FINISH, ofFault, whateverTheCommandSays } from "./entry.js";

const OUTAGE_MS = FAULT_TRAITS.outage.lasts_ms ?? 0;
/** An outage and the first retries after it fit in. */
const ENOUGH_MS = OUTAGE_MS + 5000;

/** Most clients have used up their retries by then, and that is when a worker dies. */
const LONG_OUTAGE_MS = 10_000;
/** The most that a fault can last. The drill ends it sooner. */
const UNTIL_ENDED_MS = 30_000;
const AN_HOUR_IN_SECONDS = 3600;
/** A wait that is capped at five seconds still shows. */
const LIMIT_WATCH_MS = 6000;

function whyNotTwice(trace: Trace): string | undefined {
  const advice = "give each run of the test a fresh job reference, and assert only on that job";
  const failure = failureOf(trace) ?? failureOf(atLastRun(trace));
  if (failure) return `the test can't run twice against one app (${failure}); ${advice}`;
  if (newWritesIn(trace).length === 0) return `a second run of the test against one app writes nothing new; ${advice}`;
  return checkFailureOf(trace) && "the check fails once the test has run twice; let it allow for any number of jobs";
}

const hasNoPause = ({ violations }: Evidence): boolean =>
  violations.some(({ kind, severity }) => kind === "pause" && severity === "failed");

export const OUTAGES: Trouble[] = [
  {
    ...ofFault("outage"),
    ...whateverTheCommandSays(pausesBetweenTries, nothingTwice),
    deep: "each",
    at: ["each call"],
    spares: isRead,
    inject: (place) => [{ place, action: { ...fault("outage"), onlyCaller: true } }],
    enoughMs: ENOUGH_MS,
    // `pausesBetweenTries` tells of that one.
    tolerates: [...MAY_NOT_FINISH, "retried_without_pause"],
    explanations: [
      when(hasNoPause, {
        cause: "no_pause",
        title: "A failing call is repeated with no pause",
        fix: "Wait before each retry, longer each time, and give up after a few.",
      }),
      when(violates("world"), {
        cause: "repeats_after_outage",
        title: "Work that was done before an outage is done again after it",
        fix: "When a task starts over, let each step read what exists before it writes.",
      }),
    ],
    words: { done: `answered 503, and so did every call for ${OUTAGE_MS / 1000} s` },
  },
  {
    ...ofFault("revoked_key"),
    ...whateverTheCommandSays(givesUp),
    deep: "few",
    at: ["each call"],
    fits: ({ method }) => method !== "integrations.insert",
    mayStopApp: true,
    enoughMs: ENOUGH_MS,
    // A client may try once more, in case it has read a new key. `givesUp` sets the limit.
    tolerates: [...MAY_NOT_FINISH, "retried_permanent_error"],
    explanations: [
      when(violates("repeats"), {
        cause: "retries_revoked_key",
        title: "A call that got 401 is repeated again and again",
        fix: "Retry only 429, 5xx and network errors. After a 401, stop and tell someone.",
        mayBeOwnRead: true,
      }),
    ],
    words: { done: "answered 401, and so did every later call" },
  },
  {
    name: "long_rate_limit",
    ...whateverTheCommandSays(staysAway),
    deep: "first",
    at: ["each call"],
    spares: isRead,
    inject: (place) => [{ place, action: fault("rate_limit", { retry_after_seconds: AN_HOUR_IN_SECONDS }) }],
    mayStopApp: true,
    enoughMs: LIMIT_WATCH_MS,
    watchesWhile(calls, _, now) {
      const [limited] = troubledCalls({ calls });
      const hasRetried = calls.slice(calls.indexOf(limited) + 1).some((it) => limited && isSameCall(it, limited));
      return limited !== undefined && !hasRetried && now < limited.at + LIMIT_WATCH_MS;
    },
    // The report can't tell a retry from another worker's call unless one comes in due time. `staysAway` can.
    tolerates: [...MAY_NOT_FINISH, "ignored_retry_after"],
    explanations: [
      when(violates("repeats"), {
        cause: "caps_retry_after",
        title: "A long Retry-After is cut short",
        fix: "Wait as long as Retry-After says. If that is longer than you can wait, give up, or put the task off until then.",
        mayBeOwnRead: true,
        partOf: ["ignores_retry_after"],
      }),
    ],
    words: { done: `answered 429 with Retry-After: ${AN_HOUR_IN_SECONDS}` },
  },
  {
    name: "recovery",
    deep: "few",
    at: ["each call"],
    fits: isWrite,
    needs: "app",
    premise: {
      injections: [{ place: { kind: "world" }, action: { kind: "test again", once: true } }],
      whyNot: whyNotTwice,
    },
    inject: (place) => [
      { place, action: { ...fault("outage", { ms: UNTIL_ENDED_MS }), onlyCaller: true } },
      { place: { kind: "world" }, action: { kind: "test again" } },
    ],
    enoughMs: LONG_OUTAGE_MS,
    outlastsTest: true,
    checks: [doesNewWork],
    // `outage` tells of a missing pause.
    tolerates: [...MAY_NOT_FINISH, "retried_without_pause"],
    explanations: [
      when(violates("progress", "app"), {
        cause: "stuck_after_outage",
        title: "The app does no new work once an outage is over",
        fix: "Let a worker outlive a task that fails, free what the task held, and let a circuit breaker try again. If yours waits longer than the drill did, raise --patience.",
      }),
      when(violates("command"), {
        cause: "test_fails_after_outage",
        title: "The app does new work after an outage, but the test never passes again",
        fix: "If the test asserts on what the outage left behind, such as a count of failed tasks, let it look only at its own job. If not, read its output.",
      }),
    ],
    words: { done: "answered 503, and so did every call until the test had ended. Then the test ran again" },
  },
];
