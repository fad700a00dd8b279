// How many runs go on at once. Under `--jobs auto` that is found out by trying.
import { availableParallelism } from "node:os";
import { factsIn } from "./judge.js";
import type { Lesson } from "./lesson.js";
import { type Run, runOnce } from "./run.js";

export interface Pace {
  jobs: number;
  /** What the user should know of how it went. */
  remark?: string;
  /** Learns from a run that began when the number was `jobs`. */
  note(run: Run, jobs: number): void;
  /** A case failed among others and passed alone. Returns whether it was the drill that chose to overlap them. */
  slowDown(): boolean;
}

export const fixedPace = (jobs: number): Pace => ({ jobs, note: () => {}, slowDown: () => false });

/** Most of a run is waiting, so a core serves several. Each takes memory too. */
const RUNS_A_CORE = { first: 2, most: 4 };
const RUNS = { first: 8, most: 16 };
/** How many times longer than alone a run may take to make its first request. More would trip clients' time-outs. */
const SLOWDOWN = { easy: 2, strained: 3 };
/** A script that starts in a few milliseconds would swing the ratio. */
const JITTER_MS = 50;

const half = (jobs: number): number => Math.ceil(jobs / 2);

function adaptivePace(first: number, most: number, { runs }: Lesson): Pace {
  const aloneMs = Math.min(...runs.map(({ leadMs }) => leadMs));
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

async function canOverlap(jobs: number, lesson: Lesson): Promise<boolean> {
  const starts = Array.from({ length: jobs }, () => runOnce(lesson.setup, lesson.limits(jobs)));
  await Promise.allSettled(starts);
  const runs = await Promise.all(starts);
  if (runs.some(({ failure }) => failure)) return false;
  const areAlike = (): boolean =>
    runs.every((run) => lesson.expectation.baseline.differences(factsIn(run)).length === 0);
  // The difference may be one that a run alone would have by now too.
  return areAlike() || (!(await lesson.runClean()) && areAlike());
}

export async function findPace(lesson: Lesson, cases: number): Promise<Pace> {
  const cores = availableParallelism();
  const wanted = lesson.setup.venue.isShared ? 1 : Math.min(RUNS_A_CORE.first * cores, RUNS.first, half(cases));
  for (let jobs = wanted; jobs > 1; jobs = half(jobs)) {
    const most = jobs === wanted ? Math.min(RUNS_A_CORE.most * cores, RUNS.most) : jobs;
    if (await canOverlap(jobs, lesson)) return adaptivePace(jobs, most, lesson);
  }
  const remark = "The command fails beside a copy of itself, so the runs take turns. Does it use a fixed port or file?";
  return { ...fixedPace(1), remark: wanted > 1 ? remark : undefined };
}
