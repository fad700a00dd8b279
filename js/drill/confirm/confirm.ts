// Lets a failure or a warning stand only once it has come again, and its doubts are settled. No case vouches for another.
import { expectationOf } from "../clean/expectation.js";
import { CleanFailure, type CleanRuns } from "../clean/record.js";
import { mistake } from "../diagnose/mistakes.js";
import { findingOf, verdictOn } from "../diagnose/verdict.js";
import type { Case, Diagnosis, Doubt, Expectation, Finding, Result, Trace } from "../model.js";
import type { Pool } from "../run/pool.js";
import { failureOf, isFinding, ownCalls, tookEffect, troubledCalls } from "../trace.js";
import { inSeconds } from "../words.js";
import { EXPERIMENTS } from "./experiments.js";

type LateWork = Doubt & { kind: "late work" };

/** A case that has been run. */
export interface Tried extends Required<Result> {
  /** Whether other runs may have gone on beside its first. */
  wasCrowded: boolean;
  /** How often it has gone wrong again. */
  repeats: number;
  /** True once it has turned out to be something else, which needs no repeat. */
  isSettled?: boolean;
  /** Once one of its runs has left work in doubt, each repeat watches the app. */
  watch?: LateWork;
}

type Suspect = Tried & { verdict: Finding };

const MOST_REPEATS = 5;
/** Once a command has outlasted the whole patience, its repeat only has to get stuck in the same way. */
const STUCK_MS = 5000;

export const isSuspect = (tried: Tried): tried is Suspect => isFinding(tried.verdict) && !tried.isSettled;

/** What the finding turned out to be instead, with its problems kept. That is a warning, unless it says otherwise. */
function settledAs<T extends Tried>(tried: T, { problems, calls }: Finding, instead: Diagnosis): T {
  const diagnosis = { calls, ...instead, seen: [...(instead.seen ?? []), ...problems] };
  return { ...tried, verdict: findingOf(tried.troubled, { severity: "warning", ...diagnosis }, []), isSettled: true };
}

/** How a case stands until it has been confirmed. */
export const unconfirmed = (tried: Tried): Tried =>
  isSuspect(tried)
    ? settledAs(tried, tried.verdict, {
        mistake: mistake("unproved"),
        seen: ["it went wrong, and that was not yet checked"],
      })
    : tried;

const hasExperiments = ({ verdict }: Tried): boolean =>
  isFinding(verdict) && verdict.doubts.some(({ kind }) => kind in EXPERIMENTS);

/** The app wrote while the drill watched it, and that set everything right. */
function finishedLate(trace: Trace): Diagnosis | undefined {
  const calls = ownCalls(trace).filter((call) => call.phase !== "test" && tookEffect(call));
  const last = calls.at(-1);
  if (!trace.wasWatched || !last) return undefined;
  const seen = `the world came right ${inSeconds(last.at - trace.command.endedAt)} after the test had ended`;
  return { mistake: mistake("late_finish"), seen: [seen], calls };
}

export class Confirmer {
  /** Set if the command has stopped passing with no trouble. Nothing can be confirmed after that. */
  breakdown: CleanFailure | undefined;
  #clean: CleanRuns;
  #pool: Pool;
  #allCases: Case[];
  #flakyCases = 0;

  constructor(clean: CleanRuns, pool: Pool, allCases: Case[]) {
    this.#clean = clean;
    this.#pool = pool;
    this.#allCases = allCases;
  }

  /** The more often the command has failed by chance, the less one repeat shows. */
  get #repeatsNeeded(): number {
    return Math.min(1 + this.#flakyCases + this.#clean.flaky.length, MOST_REPEATS);
  }

  #lateWorkIn({ doubts }: Finding): LateWork | undefined {
    const lateWork = doubts.filter((doubt) => doubt.kind === "late work");
    return lateWork.find(({ needsDeep }) => !needsDeep || this.#clean.settings.isDeep);
  }

  /** Also true of a confirmed finding, if the command has proved flaky since. */
  lacksRepeats(tried: Tried): boolean {
    return !this.breakdown && isSuspect(tried) && tried.repeats < this.#repeatsNeeded;
  }

  /** A repeat may take long, so it goes on beside other runs where they can't be why it goes wrong. */
  async confirmBeside(first: Tried): Promise<Tried> {
    const holdsUnderLoad = isSuspect(first) && first.verdict.holdsUnderLoad;
    if (!holdsUnderLoad) return first;
    const { expectation } = this.#clean;
    const tried = await this.#pool.beside(() => this.#repeat(first, expectation, this.#pool.pace.jobs));
    const mayBeLoad =
      isSuspect(tried) && tried.verdict.status === "failed" && !holdsUnderLoad.includes(tried.verdict.cause);
    return mayBeLoad ? { ...tried, repeats: 0 } : tried;
  }

  /** Whether nothing is left to confirm. */
  stands(tried: Tried): boolean {
    return !hasExperiments(tried) && !(isSuspect(tried) && tried.repeats < this.#repeatsNeeded);
  }

  /** No other run goes on meanwhile. */
  confirmAlone(tried: Tried): Promise<Tried> {
    return this.stands(tried) ? Promise.resolve(tried) : this.#pool.alone(() => this.#confirmAlone(tried));
  }

  async #confirmAlone(first: Tried): Promise<Tried> {
    let tried = first;
    let { expectation } = this.#clean;
    if (this.lacksRepeats(tried)) {
      const fresh = await this.#clean.another();
      if (fresh instanceof CleanFailure) this.breakdown = fresh;
      else {
        // It may show that something varies which the earlier ones agreed on, such as the minute in a reference.
        expectation = expectationOf([...expectation.traces, fresh]);
        tried = { ...tried, verdict: verdictOn(tried.troubled, tried.trace, expectation) };
        if (!isSuspect(tried)) this.#clean.keep(fresh);
      }
    }
    if (this.breakdown) return unconfirmed(tried);
    while (isSuspect(tried) && (this.lacksRepeats(tried) || this.#lateWorkIn(tried.verdict)))
      tried = await this.#repeat(tried, expectation, 1);
    return this.#experiment(tried, expectation);
  }

  async #repeat(suspect: Suspect, expectation: Expectation, jobs: number): Promise<Tried> {
    const { troubled, trace: before } = suspect;
    const wasStuck = before.command.stoppedFor === "hang" || before.command.stoppedFor === "waiting";
    const busyMs = (ownCalls(before).at(-1)?.at ?? 0) - (troubledCalls(before)[0]?.at ?? 0);
    const watch = this.#lateWorkIn(suspect.verdict) ?? suspect.watch;
    const patienceMs = wasStuck && !watch ? Math.min(before.patienceMs, busyMs + STUCK_MS) : before.patienceMs;
    const plan = this.#clean.planFor(troubled, jobs, patienceMs);
    const trace = await this.#clean.run({ ...plan, watchesWhile: watch?.watchesWhile ?? plan.watchesWhile });
    if (patienceMs < before.patienceMs && trace.command.stoppedFor) return { ...suspect, repeats: suspect.repeats + 1 };

    const verdict = verdictOn(troubled, trace, expectation);
    // A failure after a warning has been seen only once.
    const repeats = verdict.status === "failed" && suspect.verdict.status === "warning" ? 0 : suspect.repeats + 1;
    const again = { ...suspect, trace, verdict, repeats, watch };
    if (isFinding(verdict) || (watch?.mayOutlastTest && !before.wasWatched)) return again;
    const late = verdict.status === "passed" && !failureOf(before) && finishedLate(trace);
    if (late) return settledAs(again, suspect.verdict, late);
    // What the drill's own haste caused is not held against the command.
    if (repeats === 1 && suspect.wasCrowded && this.#pool.pace.slowDown()) return again;
    this.#flakyCases++;
    const seen = ["it went wrong, and did not when run again"];
    return settledAs(suspect, suspect.verdict, { mistake: mistake("flaky"), seen });
  }

  async #experiment(tried: Tried, expectation: Expectation): Promise<Tried> {
    const { troubled, trace, verdict } = tried;
    if (!isFinding(verdict)) return tried;
    const watchesWhile = tried.watch?.watchesWhile;
    const subject = {
      troubled,
      cause: verdict.cause,
      trace,
      watchesWhile,
      expectation,
      clean: this.#clean,
      allCases: this.#allCases,
    };
    for (const doubt of verdict.doubts) {
      const instead = await EXPERIMENTS[doubt.kind]?.(subject, doubt);
      if (instead) return settledAs(tried, verdict, instead);
    }
    return tried;
  }
}
