// One run, in its phases: start, test, settle, watch, trouble over, snapshot. It leaves a trace.
import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import { now } from "../../engine/clock.js";
import type { Runtime } from "../../engine/core.js";
import type { SettingTexts } from "../../engine/settings.js";
import { type App, startApp } from "../../processes/app.js";
import type { AppProxy } from "../../processes/proxy.js";
import { leadingTo } from "../../processes/sandbox-url.js";
import { Supervised } from "../../processes/supervised.js";
import type { Call, CommandEnd, RunPlan, Settings, Trace } from "../model.js";
import { ownCalls } from "../trace.js";
import type { Address } from "./address.js";
import { Crash, stopsApp } from "./crash.js";
import { Deliveries } from "./deliveries.js";
import { eventsOf } from "./events.js";
import { Injector } from "./injector.js";
import { Recorder } from "./recorder.js";
import { Stopwatch } from "./stopwatch.js";
import { Watchdog } from "./watchdog.js";

/** What every run of one drill is made with. */
export interface Setup {
  settings: Settings;
  runtime: Runtime;
  sandboxSettings: SettingTexts;
  address: Address;
  program: string[];
  /** The shell command of `--app`. */
  app: string | undefined;
  environment: NodeJS.ProcessEnv;
  /** Once it is aborted, a run ends its processes and throws. */
  signal: AbortSignal;
}

const POLL_MS = 20;
/** How long an app must have done no work, and how long that is waited for. */
const SETTLING = { betweenRuns: { quietMs: 300, mostMs: 2000 }, beforeJudging: { quietMs: 700, mostMs: 3000 } };

class Run {
  #stopwatch = new Stopwatch();
  #setup: Setup;
  #plan: RunPlan;
  #crash: Crash | undefined;
  #deliveries: Deliveries;
  #injector: Injector;
  #recorder: Recorder;
  #app: App | undefined;
  #proxy: AppProxy | undefined;
  #appStopped: Promise<string | undefined> | undefined;

  constructor(setup: Setup, plan: RunPlan) {
    const { runtime, sandboxSettings, settings } = setup;
    const stop = plan.injections.find(stopsApp);
    this.#setup = setup;
    this.#plan = plan;
    this.#crash = stop && new Crash(stop, this.#stopwatch);
    this.#deliveries = new Deliveries(runtime.post, plan.injections, this.#crash, this.#stopwatch);
    this.#injector = new Injector(plan.injections, this.#deliveries, this.#crash);
    const posting = { ...runtime, post: this.#deliveries.post };
    this.#recorder = new Recorder(posting, sandboxSettings, settings.side, this.#injector, this.#stopwatch);
  }

  async trace(): Promise<Omit<Trace, "overheadMs">> {
    const listener = await this.#setup.address.open(this.#recorder);
    try {
      this.#stopwatch.restart();
      const environment = await this.#start(listener.url);
      const command = this.#app?.failure ? { endedAt: this.#stopwatch.now, output: "" } : await this.#test(environment);
      const crash = this.#app?.crash();
      await this.#afterTest(command);
      const endedAt = this.#stopwatch.now;
      const output = await this.#endTrouble();
      const app = this.#hasApp ? { output, startFailure: this.#app?.failure, crash } : undefined;
      return { ...this.#snapshot(), command, app, endedAt, leadMs: this.#recorder.firstRequestAt ?? command.endedAt };
    } finally {
      await this.#stopApp();
      this.#proxy?.close();
      this.#recorder.relent();
      this.#recorder.stop();
      await listener.close();
    }
  }

  get #hasApp(): boolean {
    return this.#setup.settings.startsApp || this.#setup.settings.hasOneAddress;
  }

  /** Resolves to the command's environment. */
  async #start(sandboxUrl: string): Promise<NodeJS.ProcessEnv> {
    const { app: shellCommand, signal } = this.#setup;
    const environment = leadingTo(sandboxUrl, this.#setup.environment);
    if (!shellCommand) return environment;
    const app = (this.#app = await startApp({ shellCommand, environment, patienceMs: this.#plan.appMs, signal }));
    const appUrl = app.variables.RAILS_SANDBOX_APP_URL;
    if (appUrl) this.#proxy = await this.#crash?.aimAt(app, appUrl);
    return { ...environment, ...app.variables, RAILS_SANDBOX_APP_URL: this.#proxy?.url ?? appUrl };
  }

  async #test(environment: NodeJS.ProcessEnv): Promise<CommandEnd> {
    const { program, signal } = this.#setup;
    signal.throwIfAborted();
    const command = new Supervised(program, environment, () => watchdog.onActivity());
    const kill = (): void => command.kill();
    const watchdog = (this.#injector.watchdog = new Watchdog(this.#plan, kill));
    this.#recorder.onRequest = () => watchdog.onActivity();
    signal.addEventListener("abort", kill);
    const exit = await command.exited.finally(() => {
      signal.removeEventListener("abort", kill);
      watchdog.end();
    });
    const output = await command.end();
    // The command's last call, or its consumer's last answer, may have arrived together with its exit.
    await nextTurn();
    return { exit, stoppedFor: watchdog.stoppedFor, endedAt: this.#stopwatch.now, output };
  }

  async #afterTest({ stoppedFor, endedAt }: CommandEnd): Promise<void> {
    const { signal } = this.#setup;
    const { settles, watchesWhile } = this.#plan;
    this.#recorder.phase = "settle";
    await this.#crash?.over;
    signal.throwIfAborted();
    if (settles && this.#hasApp && stoppedFor !== "enough")
      await this.#settle(SETTLING.beforeJudging, this.#crash?.downtime?.backAt);
    if (!watchesWhile) return;
    this.#recorder.phase = "watch";
    const goesOn = (): boolean => !signal.aborted && watchesWhile(this.#recorder.calls, endedAt, this.#stopwatch.now);
    while (goesOn()) await sleep(POLL_MS);
  }

  /** Resolves to the app's output. */
  async #endTrouble(): Promise<string | undefined> {
    const output = await this.#stopApp();
    this.#setup.signal.throwIfAborted();
    this.#recorder.relent();
    // An app that outlives the run should finish its work in this sandbox, and not in the next.
    if (this.#hasApp && !this.#app) await this.#settle(SETTLING.betweenRuns);
    return output;
  }

  #snapshot(): Omit<Trace, "command" | "endedAt" | "leadMs" | "overheadMs"> {
    const { injections, patienceMs, watchesWhile } = this.#plan;
    const snapshots = this.#recorder.finish();
    return {
      calls: structuredClone(this.#recorder.calls),
      events: eventsOf(snapshots, injections, this.#deliveries.tries, this.#stopwatch),
      worlds: snapshots.map(({ world }) => world),
      report: snapshots.flatMap(({ findings }) => findings),
      downtime: this.#crash?.downtime,
      patienceMs,
      wasWatched: watchesWhile !== undefined,
    };
  }

  #stopApp(): Promise<string | undefined> {
    return (this.#appStopped ??= Promise.resolve(this.#crash?.end()).then(() => this.#app?.stop()));
  }

  /** Waits until the app has stopped writing and retrying. It may poll for ever. */
  async #settle({ quietMs, mostMs }: typeof SETTLING.betweenRuns, busyAt = -Infinity): Promise<void> {
    const deadline = this.#stopwatch.now + mostMs;
    const isRecent = (at: number): boolean => this.#stopwatch.now - at < quietMs;
    const isRecentWork = ({ isRead, met, at, endedAt = at }: Call): boolean =>
      (!isRead || met !== undefined) && isRecent(endedAt);
    const awaitsRetry = (last?: Call): boolean => last?.met !== undefined && last.status !== 401;
    const isBusy = (calls: Call[]): boolean =>
      awaitsRetry(calls.at(-1)) || calls.some(isRecentWork) || isRecent(busyAt);
    while (isBusy(ownCalls(this.#recorder)) && this.#stopwatch.now < deadline) await sleep(POLL_MS);
  }
}

export async function runOnce(setup: Setup, plan: RunPlan): Promise<Trace> {
  setup.signal.throwIfAborted();
  const begunAt = now();
  const trace = await new Run(setup, plan).trace();
  return { ...trace, overheadMs: now() - begunAt - trace.command.endedAt };
}
