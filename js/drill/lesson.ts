// What the clean runs teach: the cases, and what a run must look like. Each further clean run adds to it.
import { APP_ADVICE } from "../processes/app.js";
import { Baseline } from "./baseline.js";
import { type Case, isDeep } from "./case.js";
import { errorsIn, type Expectation, factsIn } from "./judge.js";
import { plan } from "./plan.js";
import { type Limits, type Run, runOnce, type Setup } from "./run.js";
import { withDeepSample } from "./sampling.js";

export interface CleanFailure {
  failure: string;
  output: string;
  appOutput?: string;
}

/** A Retry-After and a client's own pauses must fit in, however small the patience. */
const PAUSES_MS = 3000;

function whyUseless(run: Run, { side }: Setup): string | undefined {
  const ending = `With no trouble at all, ${run.failure}.`;
  if (run.stoppedFor === "app") return `${ending} ${APP_ADVICE}`;
  if (run.stoppedFor) return `${ending} It must end by itself; if it is just slow, raise --patience.`;
  if (run.failure) return `${ending} Make it pass under "rails-sandbox exec" first.`;
  if (run.calls.length > 0 || run.snapshots.some(({ events }) => events.length > 0)) return undefined;
  return run.otherCalls.length > 0
    ? `The command made no call as the ${side}. Choose the other side with --as.`
    : "The command made no API call to its sandbox. It must take its base URL from RAILS_SANDBOX_URL. For an app with a fixed base URL, give that port to --port.";
}

export class Lesson {
  readonly setup: Setup;
  /** The clean runs that passed. */
  readonly runs: Run[] = [];
  /** Those that failed, though the next one passed. */
  readonly flakyRuns: Run[] = [];
  #expectation: Expectation | undefined;
  #allCases: Case[] | undefined;

  constructor(setup: Setup) {
    this.setup = setup;
  }

  /** Resolves to nothing if the command passes twice. */
  async learn(): Promise<CleanFailure | undefined> {
    const failed = await this.runClean();
    if (failed) return failed;
    const second = await this.runClean();
    const advice = "It passed once, but not twice. Does it keep state between runs?";
    return second && { ...second, failure: `${advice} ${second.failure}` };
  }

  /** Resolves to nothing if the command passes, at once or at a second try. */
  async runClean(): Promise<CleanFailure | undefined> {
    const { setup } = this;
    const limits = { totalMs: 10 * setup.patienceMs, quietMs: setup.patienceMs + PAUSES_MS, appMs: setup.patienceMs };
    const first = await runOnce(setup, limits);
    // A command that has never worked is not waited for twice.
    const deservesRetry = first.failure && (this.runs.length > 0 || !first.stoppedFor);
    const run = deservesRetry ? await runOnce(setup, limits) : first;
    const failure = whyUseless(run, setup);
    if (failure) return { failure, output: run.output, appOutput: run.appOutput };
    if (deservesRetry) this.flakyRuns.push(first);
    this.runs.push(run);
    this.#expectation = undefined;
    return undefined;
  }

  /** The deep ones included. */
  get allCases(): Case[] {
    return (this.#allCases ??= plan(this.runs[0], this.runs[1], this.setup));
  }

  /** What `--deep` runs. */
  get deepCases(): Case[] {
    const { app, venue } = this.setup;
    // An app that outlives its run may rightly stop for good after a 401, and no later run could pass.
    const isHarmless = ({ trouble }: Case): boolean =>
      trouble !== "revoked_key" || !venue.isShared || app !== undefined;
    return withDeepSample(this.allCases.filter(isHarmless));
  }

  /** What this drill runs, unless `--only` picks others. */
  get cases(): Case[] {
    return this.setup.isDeep ? this.deepCases : this.allCases.filter((it) => !isDeep(it));
  }

  get expectation(): Expectation {
    const { runs } = this;
    const hasHabits = runs[0].snapshots.some(({ world }) => world.autopilot.supplier?.habits);
    return (this.#expectation ??= {
      baseline: new Baseline(runs.map(factsIn), hasHabits),
      knownErrors: new Set(runs.flatMap(errorsIn).map(({ rule }) => rule)),
      cleanRuns: [...runs],
    });
  }

  get events(): number {
    return this.runs[0].snapshots.flatMap(({ events }) => events).length;
  }

  /** That of the slowest clean run. */
  get commandMs(): number {
    return Math.max(...this.runs.map(({ commandMs }) => commandMs));
  }

  /** For a run beside `jobs - 1` others, which each take longer for sharing the processor. */
  limits(jobs: number, graceMs = this.setup.patienceMs): Limits {
    const usualMs = (2 + jobs) * this.commandMs;
    return { totalMs: usualMs + PAUSES_MS + graceMs, appMs: usualMs + this.setup.patienceMs };
  }
}
