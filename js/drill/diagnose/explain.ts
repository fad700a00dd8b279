// The simple explanations: one kind of violation, and the mistake that it shows.
import type { Diagnosis, Evidence, Explanation, Mistake, Violation } from "../model.js";
import { duringTest } from "../trace.js";
import { mistake } from "./mistakes.js";

type Test = (evidence: Evidence) => boolean;

export const violates =
  (...kinds: Violation["kind"][]): Test =>
  ({ violations }) =>
    violations.some(({ kind }) => kinds.includes(kind));

export const breaksRule =
  (wanted: string): Test =>
  ({ violations }) =>
    violations.some(({ rule }) => rule === wanted);

/** The command failed, or the work came out wrong. */
export const endsWrong: Test = violates("command", "world", "progress");

const SILENCE = { leastMs: 5000, cleanRuns: 3 };

/** A warning whose test waited long with nothing going on. A busy machine slows work down, but doesn't stop it. */
export function onlyWaited({ trace: { calls, command }, clean, violations }: Evidence): boolean {
  const lastCallAt = Math.max(...duringTest(calls).map(({ endedAt = Infinity }) => endedAt));
  const cleanMs = Math.max(...clean.traces.map((it) => it.command.endedAt));
  const isSilent =
    calls.length > 0 && command.endedAt - lastCallAt >= Math.max(SILENCE.leastMs, SILENCE.cleanRuns * cleanMs);
  return isSilent && violations.every(({ severity }) => severity === "warning");
}

export const when =
  (test: Test, shown: Mistake, more?: Omit<Diagnosis, "mistake">): Explanation =>
  (evidence) =>
    test(evidence) ? { mistake: shown, ...more } : undefined;

/** They are tried after a trouble's own. */
export const COMMON_EXPLANATIONS: Explanation[] = [
  when(breaksRule("retried_permanent_error"), mistake("retried_permanent_error")),
  when(breaksRule("ignored_retry_after"), mistake("ignores_retry_after")),
  when(violates("report"), mistake("report_error")),
  when(violates("app"), mistake("app_exits")),
  when(violates("pause"), mistake("short_pause")),
  when(violates("leak"), mistake("leaks_secret"), { holdsUnderLoad: ["leaks_secret"] }),
];
