// Correct code can look just like a missing retry, or like lost work.
// Each of these experiments tells one such program from the bug.
import { type Call, mayFollow } from "./call.js";
import type { Case } from "./case.js";
import { type Cause, isMissingRetry } from "./causes.js";
import { type Complaint, judge } from "./judge.js";
import type { Lesson } from "./lesson.js";
import { type Calls, hasApp, type Limits, type Run, runOnce } from "./run.js";
import { TROUBLES } from "./troubles.js";
import { inSeconds } from "./words.js";

export interface Suspect {
  troubled: Case;
  run: Run;
  verdict: Complaint;
}

/** What a failure turned out to be instead. */
export interface Excuse {
  cause: Cause;
  seen: string;
}

/** How long an app is left running after its test. A usual first pause and a Retry-After fit in. */
const SHORT_LINGER_MS = 5000;

/** A read after the last write may be the test's own check. If the writes are retried, it likely is. */
async function ownRead({ troubled, verdict }: Suspect, lesson: Lesson): Promise<Excuse | undefined> {
  if (!isMissingRetry(verdict.cause) && verdict.cause !== "no_timeout") return undefined;
  const write = lesson.allCases.find(({ id }) => id === troubled.onLastWrite);
  if (!write) return undefined;
  const { status } = judge(write, await runOnce(lesson.setup, lesson.limits(1), write), lesson.expectation);
  const seen = `the read came after the last write, ${write.method}, which copes with the same trouble`;
  return status === "passed" ? { cause: "own_read", seen } : undefined;
}

/** From the first call with a trouble until nobody waited for an answer any more. */
function millisUntilGivingUp({ calls, endedAt }: Run): number {
  const silenced = calls.find(({ trouble }) => trouble === "no_answer");
  return (silenced?.endedAt ?? endedAt) - (calls.find(({ trouble }) => trouble)?.at ?? NaN);
}

/**
 * A client that timed out and a test that gave up both close the connection and fail. So the call is failed half-way,
 * and its retry gets no answer: a client's time-out starts anew with the retry, and a test's deadline doesn't.
 */
async function testGaveUp({ troubled, run, verdict }: Suspect, lesson: Lesson): Promise<Excuse | undefined> {
  if (verdict.cause !== "no_retry_after_timeout") return undefined;
  const waitedMs = millisUntilGivingUp(run);
  const limits = lesson.limits(1, lesson.setup.patienceMs + waitedMs);
  const again = await runOnce(lesson.setup, limits, { ...troubled, lateErrorMs: waitedMs / 2 });
  const isDeadline = again.failure && Math.abs(millisUntilGivingUp(again) - waitedMs) < waitedMs / 4;
  const seen = `the client was still waiting for its answer when the test gave up, after ${inSeconds(waitedMs)}`;
  return isDeadline ? { cause: "still_waiting", seen } : undefined;
}

const isLostWork = ({ troubled, run, verdict }: Suspect): boolean =>
  run.downtime !== undefined && verdict.cause === TROUBLES[troubled.trouble].mistake.cause;

/** The app is stopped for as long as it was down, and loses nothing. A test that fails then too can't wait so long. */
async function restartWasSlow(suspect: Suspect, lesson: Lesson): Promise<Excuse | undefined> {
  const { downtime, failure } = suspect.run;
  if (!downtime || !failure || !(isLostWork(suspect) || suspect.verdict.cause === "request_cut_off")) return undefined;
  const freezeMs = downtime.backAt - downtime.at;
  const again = await runOnce(lesson.setup, lesson.limits(1), { ...suspect.troubled, freezeMs });
  const seen = `the test also failed when the app was only paused for those ${inSeconds(freezeMs)}`;
  return again.failure ? { cause: "slow_restart", seen } : undefined;
}

/** It was the drill that sent the request again, and the world has come to no harm. */
async function requestWasCutOff({ run, verdict: { cause } }: Suspect): Promise<Excuse | undefined> {
  const seen = `the crash cut off ${run.downtime?.resent.join(" and ")}, and the drill sent that again`;
  return cause === "request_cut_off" ? { cause, seen } : undefined;
}

/** A test can pass before its app is done, and the world then looks wrong only because the run has ended. */
async function finishesLate(suspect: Suspect, lesson: Lesson): Promise<Excuse | undefined> {
  const { troubled, run, verdict } = suspect;
  const mayBeUnfinished =
    isMissingRetry(verdict.cause) ||
    isLostWork(suspect) ||
    ["bad_recovery", "trusts_event_order", "event_before_response", "racy_deduplication"].includes(verdict.cause);
  if (run.failure || !mayBeUnfinished || !hasApp(lesson.setup)) return undefined;
  const lingerMs = Math.min(SHORT_LINGER_MS, lesson.setup.patienceMs);
  const limits: Limits = { ...lesson.limits(1), lingersWhile: (sinceMs) => sinceMs < lingerMs };
  const again = await runOnce(lesson.setup, limits, troubled);
  const hasFinished = again.lateCalls.length > 0 && judge(troubled, again, lesson.expectation).status === "passed";
  const seen = `the world came right when the app was left running for ${inSeconds(lingerMs)} after the test`;
  return hasFinished ? { cause: "late_finish", seen } : undefined;
}

/** An app lives on after a test that failed. If the test had waited long, the app gets the whole patience to retry. */
async function retriesLate(suspect: Suspect, lesson: Lesson): Promise<Excuse | undefined> {
  const { troubled, run, verdict } = suspect;
  const { setup } = lesson;
  if (!run.failure || !hasApp(setup) || !(isMissingRetry(verdict.cause) || isLostWork(suspect))) return undefined;
  const { waitedMs } = verdict;
  const lingerMs = waitedMs ? setup.patienceMs - waitedMs : Math.min(SHORT_LINGER_MS, setup.patienceMs);
  const retryIn = ({ calls, lateCalls }: Calls): Call | undefined => {
    // After a crash, any write shows that the app has taken its work up again.
    if (run.downtime) return lateCalls.find(({ isRead }) => !isRead);
    const failed = calls.findLast(({ trouble }) => trouble);
    const looksBack = (call: Call): boolean =>
      call.isRead && !troubled.isRead && Boolean(TROUBLES[troubled.trouble].hidesOutcome);
    return (
      failed && lateCalls.find((call) => mayFollow(failed, call) && (call.method === failed.method || looksBack(call)))
    );
  };
  const limits: Limits = {
    ...lesson.limits(1),
    lingersWhile: (sinceMs, calls) => sinceMs < lingerMs && !retryIn(calls),
  };
  const again = await runOnce(setup, limits, troubled);
  const retry = retryIn(again);
  if (!retry) return undefined;
  const seen = `the app called ${retry.method} ${inSeconds(retry.at - again.endedAt)} after the test had given up`;
  return { cause: "late_retry", seen };
}

export async function excuseFor(suspect: Suspect, lesson: Lesson): Promise<Excuse | undefined> {
  for (const experiment of [ownRead, testGaveUp, restartWasSlow, requestWasCutOff, finishesLate, retriesLate]) {
    const excuse = await experiment(suspect, lesson);
    if (excuse) return excuse;
  }
  return undefined;
}
