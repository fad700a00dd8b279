// One run, in its phases: start, test, settle, watch, trouble over, test again, check, snapshot. It leaves a trace.
import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import { now } from "../../engine/clock.js";
import type { Runtime } from "../../engine/core.js";
import type { SettingTexts } from "../../engine/settings.js";
import type { HookFailure } from "../../processes/hook.js";
import type { Output } from "../../processes/output.js";
import type { AppProxy } from "../../processes/proxy.js";
import { leadingTo } from "../../processes/sandbox-url.js";
import { type Commands, Stack } from "../../processes/stack.js";
import { Supervised } from "../../processes/supervised.js";
import type { Schemas } from "../../types.js";
import { BrokenHook } from "../clean/record.js";
import type { Call, CommandEnd, RunPlan, Settings, Trace } from "../model.js";
import { newWritesIn, ownCalls } from "../trace.js";
import { actionIn } from "./actions.js";
import type { Address } from "./address.js";
import { Crash, stopsApp } from "./crash.js";
import { Deliveries } from "./deliveries.js";
import { eventsOf } from "./events.js";
import { Injector } from "./injector.js";
import { Recorder } from "./recorder.js";
import { maskedIn, withSecretsMasked } from "./secrets.js";
import { Stopwatch } from "./stopwatch.js";
import { Watchdog } from "./watchdog.js";

/** What every run of one drill is made with. */
export interface Setup {
  settings: Settings;
  runtime: Runtime;
  sandboxSettings: SettingTexts;
  address: Address;
  program: string[];
  commands: Commands;
  environment: NodeJS.ProcessEnv;
  /** Those that every world starts with. */
  credentials: Schemas["Credential"][];
  /** Once it is aborted, a run ends its processes and throws. */
  signal: AbortSignal;
  /** The run's verdict stands all the same. */
  onAfterFailure(failure: HookFailure): void;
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
  #stack: Stack;
  #appCrash: string | undefined;
  #proxy: AppProxy | undefined;

  constructor(setup: Setup, plan: RunPlan) {
    const { runtime, settings } = setup;
    const prices = actionIn(plan.injections, "prices")?.prices;
    const sandboxSettings = { ...setup.sandboxSettings, CHOSEN_PRICES: prices && JSON.stringify(prices) };
    const stop = plan.injections.find(stopsApp);
    this.#setup = setup;
    this.#plan = plan;
    this.#stack = new Stack(setup.commands);
    this.#crash = stop && new Crash(stop, this.#stopwatch);
    this.#deliveries = new Deliveries(runtime.post, plan.injections, this.#crash, this.#stopwatch);
    this.#injector = new Injector(plan.injections, this.#deliveries, this.#crash);
    const posting = { ...runtime, post: this.#deliveries.post };
    this.#recorder = new Recorder(posting, sandboxSettings, settings.side, this.#injector, this.#stopwatch);
  }

  async trace(): Promise<Trace> {
    const begunAt = now();
    const { address, credentials, settings, onAfterFailure } = this.#setup;
    const listener = await address.open(this.#recorder);
    try {
      const { leaks, ...masked } = withSecretsMasked(await this.#phases(listener.url), credentials);
      const trace = {
        ...masked,
        leaks: settings.isDeep ? leaks : [],
        overheadMs: now() - begunAt - masked.command.endedAt,
      };
      const { hookFailure } = this.#stack;
      if (hookFailure) throw new BrokenHook(hookFailure.message, trace);
      return trace;
    } finally {
      await this.#stopApp();
      this.#proxy?.close();
      this.#recorder.relent();
      const failure = await this.#stack.close();
      if (failure) onAfterFailure({ ...failure, output: maskedIn(failure.output, credentials) });
      this.#recorder.stop();
      await listener.close();
    }
  }

  async #phases(sandboxUrl: string): Promise<Omit<Trace, "leaks" | "overheadMs">> {
    const stack = this.#stack;
    this.#stopwatch.restart();
    const environment = await this.#start(sandboxUrl);
    const { isUp } = stack;
    const tested = isUp ? await this.#test(environment) : { endedAt: this.#stopwatch.now, output: "" };
    this.#appCrash = stack.app?.crash;
    await this.#afterTest(tested);
    const later = isUp ? await this.#afterTrouble(environment) : {};
    const [endedAt, crash, deadWorker] = [this.#stopwatch.now, this.#appCrash, stack.app?.deadWorker];
    const outputs = await this.#end();
    const app = this.#hasApp ? { outputs, startFailure: stack.startFailure, crash, deadWorker } : undefined;
    const command = stack.hookFailure ? { endedAt, output: stack.hookFailure.output } : tested;
    return {
      ...this.#snapshot(),
      ...later,
      command,
      app,
      endedAt,
      leadMs: this.#recorder.firstRequestAt ?? command.endedAt,
    };
  }

  get #hasApp(): boolean {
    return this.#setup.settings.startsApp || this.#setup.settings.hasOneAddress;
  }

  /** Resolves to the command's environment. */
  async #start(sandboxUrl: string): Promise<NodeJS.ProcessEnv> {
    const { commands, settings, signal } = this.#setup;
    const given = { environment: leadingTo(sandboxUrl, this.#setup.environment), patienceMs: this.#plan.appMs, signal };
    // An app that outlives the runs keeps its state where its user has put it.
    const hasFolder =
      settings.startsApp || (!settings.hasOneAddress && Boolean(commands.check ?? commands.before ?? commands.after));
    const environment = await this.#stack.open(given, hasFolder);
    const { app, isUp } = this.#stack;
    if (app && isUp) this.#proxy = await this.#crash?.aimAt(app);
    return this.#proxy ? { ...environment, RAILS_SANDBOX_APP_URL: this.#proxy.url } : environment;
  }

  #test(environment: NodeJS.ProcessEnv): Promise<CommandEnd> {
    return this.#supervise(this.#setup.program, environment, this.#plan);
  }

  async #supervise(program: string[] | string, environment: NodeJS.ProcessEnv, plan: RunPlan): Promise<CommandEnd> {
    const { signal } = this.#setup;
    signal.throwIfAborted();
    const command = new Supervised(program, environment, { onOutput: () => watchdog.onActivity() });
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
    const [again, { check }] = [actionIn(this.#plan.injections, "test again"), this.#setup.commands];
    if (!(again ?? check)) return {};
    await this.#crash?.end();
    // A call that the drill lets go of must not seem to have ended with the command.
    await sleep(POLL_MS);
    this.#recorder.phase = "over";
    this.#recorder.relent();
    const overAt = this.#stopwatch.now;
    const reruns = again && (await this.#testAgain(environment, again.once));
    if (this.#hasApp) await this.#settle(SETTLING.briefly);
    this.#appCrash ??= this.#stack.app?.crash;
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
    const isWhole = (): boolean => !(this.#stack.app?.crash ?? this.#stack.app?.deadWorker);
    while (isWhole() && !hasRecovered() && (once ? ends.length === 0 : hasTime())) {
      ends.push(await this.#test(environment));
      if (!hasRecovered()) await sleep(RERUN_PAUSE_MS);
    }
    return ends;
  }

  async #end(): Promise<Output[]> {
    const outputs = await this.#stopApp();
    this.#setup.signal.throwIfAborted();
    this.#recorder.relent();
    // An app that outlives the run should finish its work in this sandbox, and not in the next.
    if (this.#hasApp && !this.#setup.settings.startsApp) await this.#settle(SETTLING.briefly);
    return outputs;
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

  async #stopApp(): Promise<Output[]> {
    await this.#crash?.end();
    return this.#stack.stopApp();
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
  return new Run(setup, plan).trace();
}
