// One run, in its phases: start, test, settle, watch, trouble over, test again, check, snapshot. It leaves a trace.
import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import { now } from "../../engine/clock.js";
import type { Runtime } from "../../engine/core.js";
import type { SettingTexts } from "../../engine/settings.js";
import { type App, startApp } from "../../processes/app.js";
import type { AppProxy } from "../../processes/proxy.js";
import { withRunFolder } from "../../processes/run-folder.js";
import { leadingTo } from "../../processes/sandbox-url.js";
import { Supervised } from "../../processes/supervised.js";
import type { Schemas } from "../../types.js";
import type { Call, CommandEnd, RunPlan, Settings, Trace } from "../model.js";
import { newWritesIn, ownCalls } from "../trace.js";
import { actionIn } from "./actions.js";
import type { Address } from "./address.js";
import { Crash, stopsApp } from "./crash.js";
import { Deliveries } from "./deliveries.js";
import { eventsOf } from "./events.js";
import { Injector } from "./injector.js";
import { Recorder } from "./recorder.js";
import { withSecretsMasked } from "./secrets.js";
import { Stopwatch } from "./stopwatch.js";
import { Watchdog } from "./watchdog.js";

/** What every run of one drill is made with. */
export interface Setup {
  settings: Settings;
  runtime: Runtime;
  sandboxSettings: SettingTexts;
  address: Address;
  program: string[];
  /** The shell commands of `--app` and `--check`. */
  app: string | undefined;
  check: string | undefined;
  environment: NodeJS.ProcessEnv;
  /** Those that every world starts with. */
  credentials: Schemas["Credential"][];
  /** Once it is aborted, a run ends its processes and throws. */
  signal: AbortSignal;
}

const POLL_MS = 20;
/** A watch may export the world at each look. */
const WATCH_POLL_MS = 100;
const RERUN_PAUSE_MS = 500;
/** How long an app must have done no work, and how long that is waited for. */
const SETTLING = { briefly: { quietMs: 300, mostMs: 2000 }, beforeJudging: { quietMs: 700, mostMs: 3000 } };

class Run {
  #stopwatch = new Stopwatch();
  #setup: Setup;
  #plan: RunPlan;
  #crash: Crash | undefined;
  #deliveries: Deliveries;
  #injector: Injector;
  #recorder: Recorder;
  #app: App | undefined;
  #appCrash: string | undefined;
  #proxy: AppProxy | undefined;
  #appStopped: Promise<string | undefined> | undefined;

  constructor(setup: Setup, plan: RunPlan) {
    const { runtime, settings } = setup;
    const prices = actionIn(plan.injections, "prices")?.prices;
    const sandboxSettings = { ...setup.sandboxSettings, CHOSEN_PRICES: prices && JSON.stringify(prices) };
    const stop = plan.injections.find(stopsApp);
    this.#setup = setup;
    this.#plan = plan;
    this.#crash = stop && new Crash(stop, this.#stopwatch);
    this.#deliveries = new Deliveries(runtime.post, plan.injections, this.#crash, this.#stopwatch);
    this.#injector = new Injector(plan.injections, this.#deliveries, this.#crash);
    const posting = { ...runtime, post: this.#deliveries.post };
    this.#recorder = new Recorder(posting, sandboxSettings, settings.side, this.#injector, this.#stopwatch);
  }

  async trace(): Promise<Omit<Trace, "leaks" | "overheadMs">> {
    const listener = await this.#setup.address.open(this.#recorder);
    try {
      this.#stopwatch.restart();
      const environment = await this.#start(listener.url);
      const command = this.#app?.failure ? { endedAt: this.#stopwatch.now, output: "" } : await this.#test(environment);
      this.#appCrash = this.#app?.crash();
      await this.#afterTest(command);
      const later = await this.#afterTrouble(environment);
      const endedAt = this.#stopwatch.now;
      const output = await this.#end();
      const app = this.#hasApp ? { output, startFailure: this.#app?.failure, crash: this.#appCrash } : undefined;
      const leadMs = this.#recorder.firstRequestAt ?? command.endedAt;
      return { ...this.#snapshot(), ...later, command, app, endedAt, leadMs };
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
    if (app.url) this.#proxy = await this.#crash?.aimAt(app, app.url);
    return { ...environment, RAILS_SANDBOX_APP_URL: this.#proxy?.url ?? app.url };
  }

  #test(environment: NodeJS.ProcessEnv): Promise<CommandEnd> {
    return this.#supervise(this.#setup.program, environment, this.#plan);
  }

  async #supervise(program: string[] | string, environment: NodeJS.ProcessEnv, plan: RunPlan): Promise<CommandEnd> {
    const { signal } = this.#setup;
    signal.throwIfAborted();
    const command = new Supervised(program, environment, () => watchdog.onActivity());
    const kill = (): void => command.kill();
    const watchdog = (this.#injector.watchdog = new Watchdog(plan, kill));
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
    if (!watchesWhile || !this.#hasApp) return;
    this.#recorder.phase = "watch";
    const worlds = (): Trace["worlds"] => this.#recorder.worlds();
    const goesOn = (): boolean =>
      !signal.aborted && watchesWhile(this.#recorder.calls, endedAt, this.#stopwatch.now, worlds);
    while (goesOn()) await sleep(WATCH_POLL_MS);
  }

  /** What is done with the trouble over and the app still up. */
  async #afterTrouble(environment: NodeJS.ProcessEnv): Promise<Pick<Trace, "overAt" | "reruns" | "check">> {
    const [again, { check }] = [actionIn(this.#plan.injections, "test again"), this.#setup];
    if (this.#app?.failure || !(again ?? check)) return {};
    await this.#crash?.end();
    // A call that the drill lets go of must not seem to have ended with the command.
    await sleep(POLL_MS);
    this.#recorder.phase = "over";
    this.#recorder.relent();
    const overAt = this.#stopwatch.now;
    const reruns = again && (await this.#testAgain(environment, again.once));
    if (this.#hasApp) await this.#settle(SETTLING.briefly);
    this.#appCrash ??= this.#app?.crash();
    if (!check) return { overAt, reruns };
    this.#recorder.phase = "check";
    const limits = { totalMs: this.#plan.appMs, quietMs: undefined };
    return { overAt, reruns, check: await this.#supervise(check, environment, { ...this.#plan, ...limits }) };
  }

  async #testAgain(environment: NodeJS.ProcessEnv, once?: boolean): Promise<CommandEnd[]> {
    const [from, ends] = [this.#stopwatch.now, [] as CommandEnd[]];
    this.#recorder.phase = "again";
    const hasRecovered = (): boolean => ends.at(-1)?.exit === 0 && newWritesIn(this.#recorder).length > 0;
    // One try may use up the whole patience by waiting for work that a circuit breaker has turned away.
    const hasTime = (): boolean => this.#stopwatch.now < from + this.#plan.patienceMs || ends.length < 2;
    while (!this.#app?.crash() && !hasRecovered() && (once ? ends.length === 0 : hasTime())) {
      ends.push(await this.#test(environment));
      if (!hasRecovered()) await sleep(RERUN_PAUSE_MS);
    }
    return ends;
  }

  /** Resolves to the app's output. */
  async #end(): Promise<string | undefined> {
    const output = await this.#stopApp();
    this.#setup.signal.throwIfAborted();
    this.#recorder.relent();
    // An app that outlives the run should finish its work in this sandbox, and not in the next.
    if (this.#hasApp && !this.#app) await this.#settle(SETTLING.briefly);
    return output;
  }

  #snapshot(): Omit<Trace, "command" | "leaks" | "endedAt" | "leadMs" | "overheadMs"> {
    const { injections, patienceMs, watchesWhile } = this.#plan;
    const snapshots = this.#recorder.finish();
    return {
      calls: structuredClone(this.#recorder.calls),
      events: eventsOf(snapshots, injections, this.#deliveries, this.#stopwatch),
      worlds: snapshots.map(({ world }) => world),
      unanswered: snapshots.flatMap(({ unanswered }) => unanswered),
      report: snapshots.flatMap(({ findings }) => findings),
      downtime: this.#crash?.downtime,
      patienceMs,
      wasWatched: watchesWhile !== undefined && this.#hasApp,
    };
  }

  #stopApp(): Promise<string | undefined> {
    return (this.#appStopped ??= Promise.resolve(this.#crash?.end()).then(() => this.#app?.stop()));
  }

  /** Waits until the app has stopped writing and retrying. It may poll for ever. */
  async #settle({ quietMs, mostMs }: typeof SETTLING.briefly, busyAt = -Infinity): Promise<void> {
    const deadline = this.#stopwatch.now + mostMs;
    const isRecent = (at: number): boolean => this.#stopwatch.now - at < quietMs;
    const isRecentWork = ({ isRead, met, at, endedAt = at }: Call): boolean =>
      (!isRead || met !== undefined) && isRecent(endedAt);
    const awaitsRetry = (last?: Call): boolean => last?.met !== undefined && last.status !== 401;
    const isBusy = (calls: Call[]): boolean =>
      this.#deliveries.underWay > 0 || awaitsRetry(calls.at(-1)) || calls.some(isRecentWork) || isRecent(busyAt);
    while (isBusy(ownCalls(this.#recorder)) && this.#stopwatch.now < deadline) await sleep(POLL_MS);
  }
}

export async function runOnce(setup: Setup, plan: RunPlan): Promise<Trace> {
  setup.signal.throwIfAborted();
  const begunAt = now();
  const runIn = (environment: NodeJS.ProcessEnv): ReturnType<Run["trace"]> =>
    new Run({ ...setup, environment }, plan).trace();
  const { startsApp, hasCheck, hasOneAddress } = setup.settings;
  // An app that outlives the runs keeps its state where its user has put it.
  const needsFolder = startsApp || (hasCheck && !hasOneAddress);
  const raw = await (needsFolder ? withRunFolder(setup.environment, runIn) : runIn(setup.environment));
  const { leaks, ...trace } = withSecretsMasked(raw, setup.credentials);
  return { ...trace, leaks: setup.settings.isDeep ? leaks : [], overheadMs: now() - begunAt - trace.command.endedAt };
}
