// Keeps what each case has shown, and lets a failure stand only once it has come again after a clean run.
import type { Case } from "./case.js";
import { type Excuse, excuseFor, type Suspect } from "./excuses.js";
import { type Complaint, judge, type Verdict } from "./judge.js";
import type { CleanFailure, Lesson } from "./lesson.js";
import type { Pace } from "./pace.js";
import { type Run, runOnce } from "./run.js";
import { TROUBLES } from "./troubles.js";

interface Trial {
  troubled: Case;
  run: Run;
  verdict: Verdict;
  /** Whether other runs may have gone on beside its first. */
  wasCrowded: boolean;
  /** How many clean runs had passed before its first. */
  cleanRunsBefore: number;
  /** How often it has failed again, alone. */
  repeats: number;
  excuse?: Excuse;
}

export type Result = Case & Verdict & { run?: Run };

/** Once one run has hung, the next ones get this instead of the whole patience. A webhook's first retry fits in. */
const AFTER_A_HANG_MS = 5000;
const MOST_REPEATS = 5;

const isSuspect = (trial: Trial): trial is Trial & Suspect => trial.verdict.status === "failed";

/** One proof serves all suspects of a group. */
const groupOf = ({ verdict, troubled }: Suspect): string => `${verdict.cause} ${troubled.onLastWrite !== undefined}`;

const asWarning = ({ problems }: Complaint, { cause, seen }: Excuse): Complaint => ({
  status: "warning",
  cause,
  problems: [seen, ...problems],
});

export class Inquiry {
  /** Set if the command has stopped passing with no trouble. Nothing can be proved after that. */
  breakdown: CleanFailure | undefined;
  #lesson: Lesson;
  #pace: Pace;
  #trials = new Map<string, Trial>();
  /** The groups in which a failure didn't come again. Each of their suspects needs a proof of its own. */
  #doubted = new Set<string>();
  #flakyCases = 0;

  constructor(lesson: Lesson, pace: Pace) {
    this.#lesson = lesson;
    this.#pace = pace;
  }

  hasStoppedFor(reason: Run["stoppedFor"]): boolean {
    return [...this.#trials.values()].some(({ run }) => run.stoppedFor === reason);
  }

  async try(troubled: Case): Promise<void> {
    const { setup, runs } = this.#lesson;
    const { jobs } = this.#pace;
    const graceMs = this.hasStoppedFor("hang") ? Math.min(setup.patienceMs, AFTER_A_HANG_MS) : setup.patienceMs;
    const run = await runOnce(setup, this.#lesson.limits(jobs, graceMs), troubled);
    this.#pace.note(run, jobs);
    const verdict = this.#judge(troubled, run);
    const trial = { troubled, run, verdict, wasCrowded: jobs > 1, cleanRunsBefore: runs.length, repeats: 0 };
    this.#trials.set(troubled.id, trial);
  }

  /** A client that retries nothing has one bug, not one for each status. */
  #judge(troubled: Case, run: Run): Verdict {
    const verdict = judge(troubled, run, this.#lesson.expectation);
    const { like } = TROUBLES[troubled.trouble];
    const simpler = like && this.#trials.get(troubled.id.replace(troubled.trouble, like))?.verdict;
    return verdict.status === "failed" && simpler?.status === "failed" ? { ...verdict, cause: simpler.cause } : verdict;
  }

  get #suspects(): (Trial & Suspect)[] {
    return [...this.#trials.values()].filter(isSuspect);
  }

  /** The more often the command has failed by chance, the less one repeat shows. */
  get #repeatsNeeded(): number {
    return Math.min(1 + this.#flakyCases + this.#lesson.flakyRuns.length, MOST_REPEATS);
  }

  /** The suspect whose repeats vouch for this one, which may be itself. */
  #proofOf(suspect: Trial & Suspect): Trial | undefined {
    const group = groupOf(suspect);
    const alike = this.#doubted.has(group) ? [] : this.#suspects.filter((it) => groupOf(it) === group);
    return [suspect, ...alike].find(({ repeats }) => repeats >= this.#repeatsNeeded);
  }

  get #unproved(): (Trial & Suspect) | undefined {
    return this.breakdown ? undefined : this.#suspects.find((it) => !this.#proofOf(it));
  }

  get needsProof(): boolean {
    return this.#unproved !== undefined;
  }

  #awaitsCleanRun(trial: Trial): boolean {
    return trial.cleanRunsBefore === this.#lesson.runs.length;
  }

  /** No other run may be under way. */
  async prove(): Promise<void> {
    for (let suspect; (suspect = this.#unproved);) {
      await this.#runClean();
      if (!this.breakdown && isSuspect(suspect)) await this.#repeat(suspect);
    }
  }

  /** Call it last. A failure of a known cause has had no clean run after it yet. */
  async conclude(): Promise<void> {
    if (!this.breakdown && this.#suspects.some((it) => this.#awaitsCleanRun(it))) await this.#runClean();
    await this.prove();
  }

  /** It may show that something varies which the earlier ones agreed on, such as the minute in a reference. */
  async #runClean(): Promise<void> {
    this.breakdown = await this.#lesson.runClean();
    for (const trial of this.#suspects as Trial[]) trial.verdict = this.#judge(trial.troubled, trial.run);
  }

  async #repeat(suspect: Trial & Suspect): Promise<void> {
    const { troubled } = suspect;
    for (let repeat = suspect.repeats; repeat < this.#repeatsNeeded; repeat++) {
      const run = await runOnce(this.#lesson.setup, this.#lesson.limits(1), troubled);
      const verdict = this.#judge(troubled, run);
      if (verdict.status !== "failed") return this.#acquit(suspect, run, verdict, repeat === 0 && suspect.wasCrowded);
      Object.assign(suspect, { run, verdict });
    }
    suspect.excuse = await excuseFor(suspect, this.#lesson);
    // Only now is it proved. An interruption until here leaves a warning.
    suspect.repeats = this.#repeatsNeeded;
  }

  #acquit(suspect: Trial & Suspect, run: Run, verdict: Verdict, neverFailedAlone: boolean): void {
    this.#doubted.add(groupOf(suspect));
    // What the drill's own haste caused is not held against the command.
    const wasOurDoing = neverFailedAlone && this.#pace.slowDown();
    if (wasOurDoing || verdict.status === "warning") return void Object.assign(suspect, { run, verdict });
    this.#flakyCases++;
    suspect.verdict = asWarning(suspect.verdict, {
      cause: "flaky",
      seen: "it failed, and did not fail when run again",
    });
  }

  #verdictOn(trial: Trial): Verdict {
    if (!isSuspect(trial)) return trial.verdict;
    const proof = this.breakdown && this.#awaitsCleanRun(trial) ? undefined : this.#proofOf(trial);
    if (!proof) return asWarning(trial.verdict, { cause: "unproved", seen: "it failed, and that was not yet checked" });
    return proof.excuse ? asWarning(trial.verdict, proof.excuse) : trial.verdict;
  }

  /** As things stand. Nothing for a case that has not been tried. */
  resultOf(troubled: Case): Result | undefined {
    const trial = this.#trials.get(troubled.id);
    return trial && { ...troubled, ...this.#verdictOn(trial), run: trial.run };
  }
}
