// A failing call must not be repeated too fast or too often. Several workers may make the same call, and each may
// repeat it, so every limit grows with how often a clean run makes that call.
import { NO_PAUSE_REPEATS } from "../../fault-traits.js";
import type { Call, Check, Expectation, Trace, Violation } from "../model.js";
import { callsAfter, callsIn, isSameCall, ownCalls, requestIn, troubledCalls } from "../trace.js";
import { groupBy, inSeconds } from "../words.js";
import { firstSentence } from "./report.js";

const sameCalls = (calls: Call[]): Call[][] => [...groupBy(calls, requestIn).values()];

/** Bodies hold ids that differ between runs, so this is the most that any one call of the method was made. */
function usualCount(method: string, { traces }: Expectation): number {
  const groups = traces.flatMap((trace) => sameCalls(ownCalls(trace).filter((it) => it.method === method)));
  return Math.max(1, ...groups.map(({ length }) => length));
}

/** The report says what had no pause. It only warns of a read, since it can't know how many workers make that. */
export const pausesBetweenTries: Check = (trace, clean) =>
  trace.report
    .filter(({ rule }) => rule === "retried_without_pause")
    .map((finding): Violation => {
      const [first] = callsIn(finding, trace);
      const calls = sameCalls(troubledCalls(trace)).find((it) => it.includes(first));
      const isCertain =
        calls &&
        (finding.severity === "error" ||
          (finding.quick_repeats ?? 0) >= NO_PAUSE_REPEATS * usualCount(first.method, clean));
      if (!isCertain) return { kind: "pause", severity: "warning", text: firstSentence(finding), calls };
      const span = inSeconds(calls[calls.length - 1].at - calls[0].at);
      const text = `${first.method} failed ${calls.length} times in ${span}, with no pause between`;
      return { kind: "pause", severity: "failed", text, calls };
    });

const redeliveriesIn = ({ events }: Trace): number =>
  events.reduce((sum, { deliveries }) => sum + Math.max(deliveries.length - 1, 0), 0);

/** Each worker may try twice, in case it has read a new key, and so may each event that comes again. */
export const givesUp: Check = (trace, clean) => {
  const redeliveries = redeliveriesIn(trace);
  return sameCalls(troubledCalls(trace))
    .filter(({ 0: { method }, length }) => length > 2 * (usualCount(method, clean) + redeliveries))
    .map((calls) => {
      const text = `${calls[0].method} got ${calls[0].status} ${calls.length} times`;
      return { kind: "repeats", severity: "failed", text, calls };
    });
};

/** For a wait that is longer than the run. Another worker, or an event that comes again, may make the same call. */
export const staysAway: Check = (trace, clean) => {
  const [limited] = troubledCalls(trace);
  const calls = limited ? callsAfter(limited, trace).filter((it) => isSameCall(it, limited)) : [];
  if (calls.length === 0 || calls.length < usualCount(limited.method, clean) + redeliveriesIn(trace)) return [];
  const text = `${limited.method} was sent again after ${inSeconds(calls[0].at - limited.at)}`;
  // An app may read on a timer, in a loop that never saw the answer.
  return [{ kind: "repeats", severity: limited.isRead && trace.app ? "warning" : "failed", text, calls }];
};
