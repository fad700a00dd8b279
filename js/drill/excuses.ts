// Correct code can look just like a missing retry. Each of these experiments tells one such program from the bug.
import { now } from "../engine/clock.js";
import type { Call } from "./call.js";
import { type Cause, isMissingRetry } from "./causes.js";
import { type Complaint, judge } from "./judge.js";
import type { Lesson } from "./lesson.js";
import { type Run, runOnce } from "./run.js";
import { type Case, hidesOutcome } from "./troubles.js";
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

/** A read after the last write may be the test's own check. If the writes are retried, it likely is. */
async function ownRead({ troubled, verdict }: Suspect, lesson: Lesson): Promise<Excuse | undefined> {
  if (!isMissingRetry(verdict.cause) && verdict.cause !== "no_timeout") return undefined;
  const write = lesson.cases.find(({ id }) => id === troubled.onLastWrite);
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

/** An app lives on after its test, so it can be given the whole patience for its retry. */
async function retriesLate({ troubled, verdict }: Suspect, lesson: Lesson): Promise<Excuse | undefined> {
  const { setup } = lesson;
  if (verdict.waitedMs === undefined || !(setup.app || setup.venue.isShared)) return undefined;
  const failedAt = (calls: Call[]): number => calls.find(({ trouble }) => trouble)?.endedAt ?? NaN;
  const isRetry = ({ method, isRead }: Call): boolean =>
    method === troubled.method || (isRead && !troubled.isRead && hidesOutcome(troubled.trouble));
  let callsAtTheEnd: number | undefined;
  const lingersWhile = (calls: Call[]): boolean =>
    now() - failedAt(calls) < setup.patienceMs && !calls.slice((callsAtTheEnd ??= calls.length)).some(isRetry);
  const run = await runOnce(setup, { ...lesson.limits(1), lingersWhile }, troubled);
  const retry = run.lateCalls.find(isRetry);
  if (!retry) return undefined;
  const seen = `the app called ${retry.method} ${inSeconds(retry.at - failedAt(run.calls))} after the trouble, when the test had given up`;
  return { cause: "late_retry", seen };
}

export async function excuseFor(suspect: Suspect, lesson: Lesson): Promise<Excuse | undefined> {
  return (
    (await ownRead(suspect, lesson)) ?? (await testGaveUp(suspect, lesson)) ?? (await retriesLate(suspect, lesson))
  );
}
