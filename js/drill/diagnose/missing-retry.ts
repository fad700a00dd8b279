// Explains a run in which a failed call was not made again, and says how long that was waited for.
import type { Call, Diagnosis, Doubt, Mistake, Trace } from "../model.js";
import { appFailureOf, callsAfter, duringTest, failureOf, tookEffect, traitsOf, troubledCalls } from "../trace.js";
import { inSeconds } from "../words.js";
import { asLateRetry, FOR_PAUSES, lateWork, waitedAfter } from "./late-work.js";
import { mistake } from "./mistakes.js";
import { refusalOver } from "./refusal.js";

/** A missing retry, with the failure that wasn't retried in words. */
export type Unretried = Mistake & { after: string };

const SKIPS_REDELIVERY = mistake("skips_redelivery");

const FOR_SHORT_TESTS = "If your code was still in a pause, shorten its pauses in tests, or let the test wait longer.";

/** The last that failed while the command ran. If the trouble came only after its end, the last of all. */
export function failedCallIn(calls: Call[]): Call | undefined {
  const troubled = troubledCalls({ calls });
  return duringTest(troubled).at(-1) ?? troubled.at(-1);
}

/** After the command's end: the same method again, or a read that looks whether a write took effect. */
function lateRetryIn(calls: Call[]): Call | undefined {
  const failed = failedCallIn(calls);
  if (!failed) return undefined;
  const isRetry = ({ method, isRead }: Call): boolean => method === failed.method || (isRead && tookEffect(failed));
  return callsAfter(failed, { calls }).find((call) => call.phase !== "test" && isRetry(call));
}

/** A test that sat through an earlier pause would have waited for this one too. */
const hasWaited = (trace: Trace): boolean => waitedAfter(troubledCalls(trace)[0].endedAt ?? Infinity, trace);

/** The time is `--patience` if that is what ended the wait, so that a user can tell which number to change. */
function withTheWait(unretried: Unretried, failedAt: number, trace: Trace): Diagnosis {
  const { patienceMs, command, app } = trace;
  const titled = (title: string, tip: string): Diagnosis => ({ mistake: { ...unretried, title }, tip });
  // The wait says nothing of an app that has lost a process.
  if (!hasWaited(trace) || failedAt > command.endedAt || appFailureOf(trace)) return { mistake: unretried };
  if ((app ? (trace.overAt ?? trace.endedAt) : command.endedAt) - failedAt >= patienceMs)
    return titled(`No retry came within ${patienceMs / 1000} s of ${unretried.after}`, FOR_PAUSES);
  if (!waitedAfter(failedAt, trace)) return { mistake: unretried };
  const waited = inSeconds(command.endedAt - failedAt);
  return titled(`No retry came in the ${waited} from ${unretried.after} to the test's end`, FOR_SHORT_TESTS);
}

export function missingRetry(unretried: Unretried, failed: Call, trace: Trace): Diagnosis {
  const { command } = trace;
  const failedAt = failed.endedAt ?? Infinity;
  const hasFailed = failureOf(trace) !== undefined;
  // A client that still waited at the test's end has had no failure to retry.
  const mayRetryLate = !hasFailed || failedAt <= command.endedAt;
  const late = trace.app && hasFailed && mayRetryLate && lateRetryIn(trace.calls);
  if (late) return asLateRetry(late, trace);

  const { event, refused, redelivery } = refusalOver(failed, trace) ?? {};
  const isPatient = (refused && !redelivery) || hasWaited(trace);
  const watch = lateWork(trace, {
    patienceFrom: isPatient ? (calls) => failedCallIn(calls)?.endedAt ?? -Infinity : undefined,
    awaited: hasFailed ? lateRetryIn : undefined,
  }).filter(() => mayRetryLate);
  const holdsUnderLoad = hasFailed && watch.length > 0 ? [unretried.cause, SKIPS_REDELIVERY.cause] : undefined;
  const refusal = refused && `${event?.type} got ${refused.status} after ${failed.method} had failed`;
  if (refusal && redelivery) {
    const seen = [refusal, `it came again and got ${redelivery.status}, but that call was never made again`];
    return { mistake: SKIPS_REDELIVERY, seen, doubts: watch, holdsUnderLoad };
  }

  const diagnosis = {
    ...withTheWait({ ...unretried, mayBeOwnRead: true }, failedAt, trace),
    seen: refusal ? [`${refusal}, and no later delivery of it was acknowledged before the run ended`] : [],
  };
  // The command may have been in a long pause.
  if (command.stoppedFor === "hang") return { ...diagnosis, severity: "warning" };
  const deadline: Doubt[] = traitsOf(failed).never_answers ? [{ kind: "test deadline" }] : [];
  return { ...diagnosis, doubts: [{ kind: "own read" }, ...deadline, ...watch], holdsUnderLoad };
}
