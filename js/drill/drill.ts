// The pipeline: record clean runs → plan → run → check → diagnose → confirm → report.
import { type CleanFailure, CleanRuns } from "./clean/record.js";
import { Confirmer, isSuspect, type Tried, unconfirmed } from "./confirm/confirm.js";
import { verdictOn } from "./diagnose/verdict.js";
import type { Case, Result, Runner, Settings } from "./model.js";
import { type Plan, planOf } from "./plan/plan.js";
import { type Drilled, failsDrill } from "./report/model.js";
import type { Pace } from "./run/pace.js";
import { Pool } from "./run/pool.js";

export interface Prepared {
  clean: CleanRuns;
  plan: Plan;
}

export interface Progress {
  onStart(troubled: Case): void;
  onConfirm(): void;
  /** Once for each case that was run, when its verdict stands. */
  onResult(result: Result): void;
}

export interface Schedule {
  cases: Case[];
  pace: Pace;
  /** Whether the first failure ends the drill. */
  bails: boolean;
  isStrict: boolean;
  signal: AbortSignal;
  progress: Progress;
}

export async function prepare(run: Runner, settings: Settings): Promise<Prepared | CleanFailure> {
  const clean = new CleanRuns(run, settings);
  return (await clean.record()) ?? { clean, plan: planOf(clean.traces, settings) };
}

/** After an interruption it resolves to what was found until then. */
export async function drill({ clean, plan }: Prepared, schedule: Schedule): Promise<Drilled> {
  const { cases, pace, signal, progress } = schedule;
  const pool = new Pool(pace);
  const confirmer = new Confirmer(clean, pool, plan.all);
  const results = new Map<Case, Tried>();
  let hasBailed = false;

  async function tryOnce(troubled: Case): Promise<Tried> {
    const { jobs } = pace;
    progress.onStart(troubled);
    const first = { troubled, wasCrowded: jobs > 1, repeats: 0 };
    const premise = await clean.premiseOf(troubled.trouble, jobs);
    const reason = premise && troubled.trouble.premise?.whyNot(premise);
    if (reason) return { ...first, trace: premise, verdict: { status: "skipped", reason } };
    const trace = await clean.run(clean.planFor(troubled, jobs));
    pace.note(trace, jobs);
    return { ...first, trace, verdict: verdictOn(troubled, trace, clean.expectation) };
  }

  async function runCase(troubled: Case): Promise<void> {
    let tried = await pool.beside(() => tryOnce(troubled));
    results.set(troubled, unconfirmed(tried));
    if (isSuspect(tried)) {
      progress.onConfirm();
      results.set(troubled, (tried = await confirmer.confirm(tried)));
    }
    progress.onResult(tried);
    hasBailed ||= schedule.bails && failsDrill(tried.verdict, schedule.isStrict);
  }

  try {
    await pool.each(cases, runCase, () => !hasBailed && !confirmer.breakdown);
    for (let weak; (weak = [...results.values()].find((it) => confirmer.lacksRepeats(it)));)
      results.set(weak.troubled, await confirmer.confirm(weak));
  } catch (error) {
    if (!signal.aborted) throw error;
  }
  const stop = signal.aborted
    ? "interrupted"
    : (confirmer.breakdown ?? (results.size < cases.length ? "bailed" : undefined));
  return {
    cases,
    results,
    stop,
    plan,
    settings: clean.settings,
    clean: clean.expectation,
    flakyCleanRuns: clean.flaky,
  };
}
