// Records the clean runs, in which nothing goes wrong. They show what a run must look like, and how long it may take.
import { appAdvice, WORKER_ADVICE } from "../../processes/app.js";
import type { Case, Expectation, Runner, RunPlan, Settings, Trace, Trouble } from "../model.js";
import { anyFailureOf, checkFailureOf, failureOf, hungWithAllAnswers, ownCalls } from "../trace.js";
import { UNREAD_BODY } from "../words.js";
import { expectationOf } from "./expectation.js";

/** The command can't pass with no trouble. */
export class CleanFailure extends Error {
  constructor(
    readonly reason: string,
    readonly trace: Trace,
  ) {
    super(reason);
  }
}

/** Any run throws this if the command in --before or --kill fails. Its output stands in the place of the test's. */
export class BrokenHook extends CleanFailure {}

/** A Retry-After and a client's own pauses must fit in, however small the patience. */
const PAUSES_MS = 3000;

function whyUseless(trace: Trace, { side, appNamesPort }: Settings): string | undefined {
  const ending = `With no trouble at all, ${anyFailureOf(trace)}.`;
  const answered = hungWithAllAnswers(trace) ? ` All of its calls had been answered, and ${UNREAD_BODY}.` : "";
  if (trace.app?.deadWorker) return `${ending} ${WORKER_ADVICE}`;
  if (trace.app?.startFailure) return `${ending} ${appAdvice(appNamesPort)}`;
  if (trace.command.stoppedFor)
    return `${ending} It must end by itself; if it is just slow, raise --patience.${answered}`;
  if (failureOf(trace)) return `${ending} Make it pass under "rails-sandbox exec" first.`;
  if (checkFailureOf(trace)) return `${ending} Make it pass under "rails-sandbox exec --check" first.`;
  if (ownCalls(trace).length > 0 || trace.events.length > 0) return undefined;
  return trace.calls.length > 0
    ? `The command made no call as the ${side}. Choose the other side with --as.`
    : "The command made no API call to its sandbox. It must take its base URL from RAILS_SANDBOX_URL. For an app with a fixed base URL, give that port to --port.";
}

export class CleanRuns {
  /** Those that every case is compared with. */
  readonly traces: Trace[] = [];
  /** Those that failed, though the next one passed. */
  readonly flaky: Trace[] = [];
  #expectation: Expectation | undefined;
  #premises = new Map<Trouble, Promise<Trace>>();

  constructor(
    readonly run: Runner,
    readonly settings: Settings,
  ) {}

  /** Resolves to nothing if the command passes twice. */
  async record(): Promise<CleanFailure | undefined> {
    const first = await this.another();
    if (first instanceof CleanFailure) return first;
    this.keep(first);
    const second = await this.another();
    const advice = "It passed once, but not twice. Does it keep state between runs?";
    if (second instanceof CleanFailure) return new CleanFailure(`${advice} ${second.reason}`, second.trace);
    this.keep(second);
    return undefined;
  }

  /** One more, which may pass at once or at a second try. */
  async another(): Promise<Trace | CleanFailure> {
    const { patienceMs } = this.settings;
    const limits = { totalMs: 10 * patienceMs, quietMs: patienceMs + PAUSES_MS, appMs: patienceMs };
    const plan = { injections: [], jobs: 1, patienceMs, ...limits };
    const first = await this.run(plan);
    // A command that has never worked is not waited for twice.
    const wasWaitedFor = first.command.stoppedFor ?? first.check?.stoppedFor ?? first.app?.startFailure;
    const deservesRetry = anyFailureOf(first) && (this.traces.length > 0 || !wasWaitedFor);
    const trace = deservesRetry ? await this.run(plan) : first;
    const reason = whyUseless(trace, this.settings);
    if (reason) return new CleanFailure(reason, trace);
    if (deservesRetry) this.flaky.push(first);
    return trace;
  }

  /** The run that a trouble's premise needs. Its cases share it, as they do the clean runs. */
  premiseOf(trouble: Trouble, jobs: number): Promise<Trace> | undefined {
    const injections = trouble.premise?.injections;
    if (injections && !this.#premises.has(trouble))
      this.#premises.set(trouble, this.run({ ...this.planFor(undefined, jobs), injections, settles: true }));
    return this.#premises.get(trouble);
  }

  keep(trace: Trace): void {
    this.traces.push(trace);
    this.#expectation = undefined;
  }

  get expectation(): Expectation {
    return (this.#expectation ??= expectationOf([...this.traces]));
  }

  /** That of the slowest. */
  get commandMs(): number {
    return Math.max(...this.traces.map(({ command }) => command.endedAt));
  }

  /** For a run beside `jobs - 1` others, which each take longer for sharing the processor. With no case, it is clean. */
  planFor(troubled: Case | undefined, jobs: number, patienceMs = this.settings.patienceMs): RunPlan {
    const usualMs = (2 + jobs) * this.commandMs;
    const { enoughMs, outlastsTest, watchesWhile } = troubled?.trouble ?? {};
    return {
      injections: troubled?.trouble.inject(troubled.place, this.traces[0]) ?? [],
      jobs,
      patienceMs,
      totalMs: usualMs + PAUSES_MS + patienceMs,
      enoughMs: enoughMs && Math.min(enoughMs, 2 * this.settings.patienceMs),
      appMs: usualMs + this.settings.patienceMs,
      settles: outlastsTest,
      watchesWhile,
    };
  }
}
