// How many runs go on at once. Under `--jobs auto` that is found out by trying.
import { availableParallelism } from "node:os";
import { isWorldRight } from "../checks/same-world.js";
import { BrokenHook, CleanFailure, type CleanRuns } from "../clean/record.js";
import type { Trace } from "../model.js";
import { anyFailureOf } from "../trace.js";

export interface Pace {
  jobs: number;
  /** What the user should know of how it went. */
  remark?: string;
  /** Learns from a run that began when the number was `jobs`. */
  note(trace: Trace, jobs: number): void;
  /** A case failed among others and passed alone. Returns whether it was the drill that chose to overlap them. */
  slowDown(): boolean;
}

export const fixedPace = (jobs: number): Pace => ({ jobs, note: () => {}, slowDown: () => false });

/** Most of a run is waiting, so a core serves several. Each takes memory too. */
const RUNS_A_CORE = { first: 2, most: 8 };
const RUNS = { first: 8, most: 16 };
/** How many times longer than alone a run may take to make its first request. More would trip clients' time-outs. */
const SLOWDOWN = { easy: 2, strained: 3 };
/** A script that starts in a few milliseconds would swing the ratio. */
const JITTER_MS = 50;

const half = (jobs: number): number => Math.ceil(jobs / 2);

function adaptivePace(first: number, most: number, { traces }: CleanRuns): Pace {
  const aloneMs = Math.min(...traces.map(({ leadMs }) => leadMs));
  return {
    jobs: first,
    note({ leadMs }, jobs) {
      if (jobs !== this.jobs) return;
      const slowdown = (leadMs + JITTER_MS) / (aloneMs + JITTER_MS);
      if (slowdown < SLOWDOWN.easy && jobs < most) this.jobs++;
      if (slowdown > SLOWDOWN.strained && jobs > 2) this.jobs--;
    },
    slowDown() {
      this.jobs = most = half(this.jobs);
      this.remark =
        "A case failed among other runs and passed alone, so fewer ran at once after that. If the test is flaky by itself, --jobs 1 shows it.";
      return true;
    },
  };
}

async function canOverlap(jobs: number, clean: CleanRuns): Promise<boolean> {
  const starts = Array.from({ length: jobs }, () => clean.run(clean.planFor(undefined, jobs)));
  // A --before that makes the same database for each run can't overlap either.
  const ends = await Promise.allSettled(starts);
  if (ends.some((it) => it.status === "rejected" && it.reason instanceof BrokenHook)) return false;
  const traces = await Promise.all(starts);
  if (traces.some(anyFailureOf)) return false;
  const areAlike = (): boolean => traces.every((trace) => isWorldRight(trace, clean.expectation));
  if (areAlike()) return true;
  // The difference may be one that a run alone would have by now too.
  const alone = await clean.another();
  if (!(alone instanceof CleanFailure)) clean.keep(alone);
  return areAlike();
}

export async function findPace(clean: CleanRuns, cases: number): Promise<Pace> {
  const cores = availableParallelism();
  const wanted = clean.settings.hasOneAddress ? 1 : Math.min(RUNS_A_CORE.first * cores, RUNS.first, half(cases));
  for (let jobs = wanted; jobs > 1; jobs = half(jobs)) {
    const most = jobs === wanted ? Math.min(RUNS_A_CORE.most * cores, RUNS.most) : jobs;
    if (await canOverlap(jobs, clean)) return adaptivePace(jobs, most, clean);
  }
  const remark =
    "The command fails beside a copy of itself, so the runs take turns. Does it use a fixed port, file or database?";
  return { ...fixedPace(1), remark: wanted > 1 ? remark : undefined };
}
