// Correct code can look just like a bug. Each experiment settles one doubt with one more run.
import type { CleanRuns } from "../clean/record.js";
import { mistake } from "../diagnose/mistakes.js";
import { verdictOn } from "../diagnose/verdict.js";
import type { Case, Diagnosis, Doubt, Expectation, Injection, RunPlan, Trace } from "../model.js";
import { failureOf, isFinding, silencedIn, troubledCalls } from "../trace.js";
import { atTheRetry } from "../troubles/calls.js";
import { inSeconds } from "../words.js";

export interface Subject {
  troubled: Case;
  cause: string;
  /** The run that raised the doubt. */
  trace: Trace;
  /** How that run watched the app, if it did. */
  watchesWhile: RunPlan["watchesWhile"];
  expectation: Expectation;
  clean: CleanRuns;
  /** Every case that fits, whether this drill runs it or not. */
  allCases: Case[];
}

/** Resolves to what the failure was instead, if the doubt was right. */
type Experiment = (subject: Subject, doubt: Doubt) => Promise<Diagnosis | undefined>;

function runVaried(
  { troubled, clean }: Subject,
  vary: (injections: Injection[]) => Injection[],
  changes?: Partial<RunPlan>,
): Promise<Trace> {
  const plan = clean.planFor(troubled, 1);
  return clean.run({ ...plan, ...changes, injections: vary(plan.injections) });
}

/** A read after the last write may be the test's own check. If the writes are retried, it likely is. */
const ownRead: Experiment = async ({ troubled, expectation, clean, allCases }) => {
  const write = allCases.find(({ id }) => id === troubled.onLastWrite);
  if (!write) return undefined;
  const { status } = verdictOn(write, await clean.run(clean.planFor(write, 1)), expectation);
  const seen = [`the read came after the last write, ${write.method}, which copes with the same trouble`];
  return status === "passed" ? { mistake: mistake("own_read"), seen } : undefined;
};

/** From the first troubled call until nobody waited for an answer any more. */
function millisUntilGivingUp(trace: Trace): number {
  const [first] = troubledCalls(trace);
  return Math.min(silencedIn(trace.calls)?.endedAt ?? Infinity, trace.command.endedAt) - (first?.at ?? NaN);
}

/**
 * A client that timed out and a test that gave up both close the connection and fail. So the call is failed half-way,
 * and its retry gets no answer: a client's time-out starts anew with the retry, and a test's deadline doesn't.
 */
const testDeadline: Experiment = async (subject) => {
  const waitedMs = millisUntilGivingUp(subject.trace);
  const again = await runVaried(subject, (injections) => atTheRetry(injections, waitedMs / 2));
  const isDeadline = failureOf(again) && Math.abs(millisUntilGivingUp(again) - waitedMs) < waitedMs / 4;
  const seen = [`the client was still waiting for its answer when the test gave up, after ${inSeconds(waitedMs)}`];
  return isDeadline ? { mistake: mistake("still_waiting"), seen } : undefined;
};

/** The app is stopped for as long as it was down, and loses nothing. A test that fails then too can't wait so long. */
const slowRestart: Experiment = async (subject) => {
  const { at = 0, backAt = 0 } = subject.trace.downtime ?? {};
  const paused = (it: Injection): Injection =>
    it.action.kind === "kill" ? { ...it, action: { kind: "pause", ms: backAt - at } } : it;
  const again = await runVaried(subject, (injections) => injections.map(paused));
  const seen = [`the test also failed when the app was only paused for those ${inSeconds(backAt - at)}`];
  return failureOf(again) ? { mistake: mistake("slow_restart"), seen } : undefined;
};

const milder: Experiment = async (subject, doubt) => {
  if (doubt.kind !== "milder") return undefined;
  const again = await runVaried(subject, doubt.milder, { watchesWhile: subject.watchesWhile });
  const verdict = verdictOn(subject.troubled, again, subject.expectation);
  return isFinding(verdict) && verdict.cause === subject.cause ? doubt.instead : undefined;
};

/** Late work needs none, since the repeat of its case watches the app. */
export const EXPERIMENTS: Partial<Record<Doubt["kind"], Experiment>> = {
  "own read": ownRead,
  "test deadline": testDeadline,
  "slow restart": slowRestart,
  milder,
};
