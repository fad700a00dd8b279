// The pipeline: record clean runs → plan → run → check → diagnose → confirm → compare with known findings → report.
import { BrokenHook, type CleanFailure, CleanRuns } from "./clean/record.js";
import { Confirmer, isSuspect, type Tried, unconfirmed } from "./confirm/confirm.js";
import { verdictOn } from "./diagnose/verdict.js";
import { failsDrill } from "./known/gate.js";
import type { Case, Gate, Result, Runner, Settings } from "./model.js";
import { type Plan, planOf } from "./plan/plan.js";
import { inTurns } from "./plan/sampling.js";
import type { Drilled } from "./report/model.js";
import type { Pace } from "./run/pace.js";
import { Pool } from "./run/pool.js";
import { anyFailureOf, isFinding } from "./trace.js";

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
  gate: Gate;
  signal: AbortSignal;
  progress: Progress;
}

export async function prepare(run: Runner, settings: Settings): Promise<Prepared | CleanFailure> {
  const clean = new CleanRuns(run, settings);
  return (await clean.record()) ?? { clean, plan: planOf(clean.traces, settings) };
}

/** After an interruption it resolves to what was found until then. */
export async function drill({ clean, plan }: Prepared, schedule: Schedule): Promise<Drilled> {
  const { cases, pace, gate, signal, progress } = schedule;
  const pool = new Pool(pace);
  const confirmer = new Confirmer(clean, pool, plan.all);
  const results = new Map<Case, Tried>();
  /** The causes that fail the drill. */
  const proved = new Set<string>();
  const putOff: Tried[] = [];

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

  function conclude(tried: Tried): void {
    results.set(tried.troubled, tried);
    progress.onResult(tried);
    if (isFinding(tried.verdict) && failsDrill(tried.verdict, gate)) proved.add(tried.verdict.cause);
  }

  /** All runs must end before one can be alone. That wait is worth it only for a new reason to fail the drill. */
  const isUrgent = ({ verdict }: Tried): boolean =>
    pace.jobs === 1 || (isFinding(verdict) && failsDrill(verdict, gate) && !proved.has(verdict.cause));

  async function runCase(troubled: Case): Promise<void> {
    let tried = await pool.beside(() => tryOnce(troubled));
    // A run that broke by chance before its trouble came must not let a bug through.
    if (tried.verdict.status === "skipped" && anyFailureOf(tried.trace))
      tried = await pool.beside(() => tryOnce(troubled));
    results.set(troubled, unconfirmed(tried));
    if (isSuspect(tried)) progress.onConfirm();
    tried = await confirmer.confirmBeside(tried);
    if (confirmer.stands(tried) || isUrgent(tried)) conclude(await confirmer.confirmAlone(tried));
    else putOff.push(tried);
  }

  try {
    await pool.each(inTurns(cases), runCase, () => !(schedule.bails && proved.size > 0) && !confirmer.breakdown);
    for (const tried of putOff) {
      progress.onConfirm();
      conclude(await confirmer.confirmAlone(tried));
    }
    for (let weak; (weak = [...results.values()].find((it) => confirmer.lacksRepeats(it)));)
      results.set(weak.troubled, await confirmer.confirmAlone(await confirmer.confirmBeside(weak)));
  } catch (error) {
    if (error instanceof BrokenHook) confirmer.breakdown = error;
    else if (!signal.aborted) throw error;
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
