// The drill: two clean runs to learn from, then one for each case.
import { Baseline } from "./baseline.js";
import { errorsIn, type Expectation, factsIn, howItEnded, judge, type Verdict } from "./judge.js";
import { plan } from "./plan.js";
import { type Run, runOnce, type Setup } from "./run.js";
import type { Case } from "./troubles.js";

export interface Lesson {
  cases: Case[];
  expectation: Expectation;
  calls: number;
  events: number;
  /** The slower of the clean runs. */
  commandMs: number;
}

export interface CleanFailure {
  failure: string;
  output: string;
}

export type Result = Case & Verdict & { output: string; commandMs: number; overheadMs: number };

/** A Retry-After and a client's own pauses must fit in, however small the patience. */
const PAUSES_MS = 3000;
/** Once one run has hung, the next ones get this instead of the whole patience. A webhook's first retry fits in. */
const AFTER_A_HANG_MS = 5000;

function whyUseless(run: Run, { side, patienceMs }: Setup): string | undefined {
  const ending = howItEnded(run, patienceMs);
  if (run.stoppedFor)
    return `With no trouble at all, ${ending}. It must end by itself; if it is just slow, raise --patience.`;
  if (ending) return `With no trouble at all, ${ending}. Make it pass under "rails-sandbox exec" first.`;
  if (run.calls.length > 0 || run.snapshots.some(({ events }) => events.length > 0)) return undefined;
  return run.otherCalls > 0
    ? `The command made no call as the ${side}. Choose the other side with --as.`
    : "The command made no API call to its sandbox. It must take its base URL from RAILS_SANDBOX_URL.";
}

export async function learn(setup: Setup): Promise<Lesson | CleanFailure> {
  const runs: Run[] = [];
  while (runs.length < 2) {
    const run = await runOnce(setup, { totalMs: 10 * setup.patienceMs, quietMs: setup.patienceMs + PAUSES_MS });
    const why = whyUseless(run, setup);
    const again = runs.length > 0 ? "It passed once, but not twice. Does it keep state between runs? " : "";
    if (why) return { failure: again + why, output: run.output };
    runs.push(run);
  }
  const [first, second] = runs;
  const baseline = new Baseline(factsIn(first), factsIn(second));
  const knownErrors = new Set(runs.flatMap(errorsIn).map(({ rule }) => rule));
  return {
    cases: plan(first, second),
    expectation: { baseline, knownErrors, patienceMs: setup.patienceMs },
    calls: first.calls.length,
    events: first.snapshots.flatMap(({ events }) => events).length,
    commandMs: Math.max(first.commandMs, second.commandMs),
  };
}

export interface Schedule {
  cases: Case[];
  /** How many run at once. */
  jobs: number;
  onStart(troubled: Case): void;
  onResult(result: Result): void;
}

export async function runCases(
  setup: Setup,
  lesson: Lesson,
  { cases, jobs, onStart, onResult }: Schedule,
): Promise<Result[]> {
  const stops = new Set<Run["stoppedFor"]>();

  async function runCase(troubled: Case): Promise<Result> {
    if (troubled.trouble === "no_answer" && stops.has("waiting")) {
      const reason = "an earlier call had no time-out, and each would take the whole patience";
      return { ...troubled, status: "skipped", reason, output: "", commandMs: 0, overheadMs: 0 };
    }
    const graceMs = stops.has("hang") ? Math.min(setup.patienceMs, AFTER_A_HANG_MS) : setup.patienceMs;
    // Runs that share the processor each take longer.
    const run = await runOnce(setup, { totalMs: (2 + jobs) * lesson.commandMs + PAUSES_MS + graceMs }, troubled);
    stops.add(run.stoppedFor);
    const { output, commandMs, overheadMs } = run;
    return { ...troubled, ...judge(troubled, run, lesson.expectation), output, commandMs, overheadMs };
  }

  const results: Result[] = [];
  const waiting = cases.entries();
  const work = async (): Promise<void> => {
    for (const [index, troubled] of waiting) {
      onStart(troubled);
      onResult((results[index] = await runCase(troubled)));
    }
  };
  await Promise.all(Array.from({ length: jobs }, work));
  return results;
}
