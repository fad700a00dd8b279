// An app lives on after its test. Before missing work is held against it, it is watched for a while.
import type { Call, Diagnosis, Doubt, Explanation, Trace } from "../model.js";
import { failureOf } from "../trace.js";
import { inSeconds } from "../words.js";
import { mistake } from "./mistakes.js";

/** A command that fails sooner than this after a trouble has failed with it, and was not waiting for a retry. */
const PAUSE_MS = 2000;
/** After a test that didn't wait. A usual first pause and a Retry-After fit in. */
const SHORT_WATCH_MS = 5000;
/** For a late call's answer, and what the app does right after it. */
const AFTERMATH_MS = 300;

export const FOR_PAUSES =
  "If your code pauses for longer than the drill waited, shorten its pauses in tests, or raise --patience.";

/** Whether a failed command went on for long enough after this moment to have been waiting for a retry. */
export const waitedAfter = (at: number, trace: Trace): boolean =>
  failureOf(trace) !== undefined && trace.command.endedAt - at >= PAUSE_MS;

interface Watch {
  /** When the patience starts to run. Left out, the app gets only a short while after the test. */
  patienceFrom?(calls: Call[], commandEndedAt: number): number;
  /** The call that ends the watch early. */
  awaited?(calls: Call[], commandEndedAt: number): Call | undefined;
}

/** None if there is no app, or if this run has watched it already. */
export function lateWork(trace: Trace, { patienceFrom, awaited }: Watch): Doubt[] {
  const { app, wasWatched, patienceMs } = trace;
  function watchesWhile(calls: Call[], commandEndedAt: number, now: number): boolean {
    const call = awaited?.(calls, commandEndedAt);
    if (call) return now < call.at + AFTERMATH_MS;
    if (patienceFrom) return now < patienceFrom(calls, commandEndedAt) + patienceMs;
    return now < commandEndedAt + Math.min(SHORT_WATCH_MS, patienceMs);
  }
  return app && !wasWatched ? [{ kind: "late work", watchesWhile }] : [];
}

/** A test can pass before its app is done, and the world then looks wrong only because the run has ended. */
export const unfinished = (trace: Trace): Doubt[] => (failureOf(trace) ? [] : lateWork(trace, {}));

/** For a mistake that an app which is merely slow would seem to make too. */
export const unlessUnfinished =
  (explain: Explanation): Explanation =>
  (evidence) => {
    const diagnosis = explain(evidence);
    return diagnosis && { ...diagnosis, doubts: [...(diagnosis.doubts ?? []), ...unfinished(evidence.trace)] };
  };

export const asLateRetry = (retry: Call, { command }: Trace): Diagnosis => ({
  mistake: mistake("late_retry"),
  severity: "warning",
  seen: [`the app called ${retry.method} ${inSeconds(retry.at - command.endedAt)} after the test had given up`],
  calls: [retry],
});
