// One run: a fresh sandbox, the user's app and command, and a watchdog.
import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import { now } from "../engine/clock.js";
import type { Runtime } from "../engine/core.js";
import type { SettingTexts } from "../engine/settings.js";
import { type App, startApp } from "../processes/app.js";
import { describeExit, Supervised } from "../processes/supervised.js";
import type { Call } from "./call.js";
import type { Snapshot } from "./snapshot.js";
import { type Side, Stage } from "./stage.js";
import type { Case } from "./troubles.js";
import type { Venue } from "./venue.js";
import { inSeconds } from "./words.js";

export interface Setup {
  runtime: Runtime;
  settings: SettingTexts;
  side: Side;
  venue: Venue;
  program: string[];
  /** The shell command of `--app`. */
  app: string | undefined;
  environment: NodeJS.ProcessEnv;
  /** How long a client may wait for an answer. */
  patienceMs: number;
  /** Once it is aborted, a run ends its processes and throws. */
  signal: AbortSignal;
}

export type Calls = Pick<Run, "calls" | "lateCalls">;

export interface Limits {
  /** For the whole command. It starts anew when the client gives up on a call that has no answer. */
  totalMs: number;
  /** For a stretch with no request and no output. */
  quietMs?: number;
  /** For the app to listen. */
  appMs: number;
  /** After the command's end, the run goes on while this holds of the time since, and of the calls. */
  lingersWhile?(sinceMs: number, calls: Calls): boolean;
}

interface Ending {
  /** In words. Nothing if the command passed. */
  failure: string | undefined;
  /** Why the drill ended the run, if it did. */
  stoppedFor: "hang" | "waiting" | "app" | undefined;
  output: string;
}

export interface Run extends Ending {
  appOutput: string | undefined;
  /** As they stood when the command ended. */
  calls: Call[];
  otherCalls: Call[];
  /** The troubled side's calls after that. */
  lateCalls: Call[];
  snapshots: Snapshot[];
  /** In Unix milliseconds, like `endedAt`. It is before the app's start. */
  startedAt: number;
  endedAt: number;
  /** From the start to the first request. No trouble changes it, so it shows how busy the machine was. */
  leadMs: number;
  /** From the start to the command's end. */
  commandMs: number;
  /** What the drill took besides. */
  overheadMs: number;
}

/** A client whose time-out equals the patience must get to act on it. */
const TIME_TO_ACT_MS = 500;
const POLL_MS = 20;
const QUIET_MS = 300;
const LONGEST_SETTLING_MS = 2000;

async function runCommand(setup: Setup, stage: Stage, environment: NodeJS.ProcessEnv, limits: Limits): Promise<Ending> {
  const startedAt = now();
  const command = new Supervised(setup.program, environment, () => quiet?.refresh());
  const kill = (): void => command.kill();
  let stoppedFor: Run["stoppedFor"];
  const stopAfter = (ms: number, reason: Run["stoppedFor"]): NodeJS.Timeout =>
    setTimeout(() => {
      stoppedFor ??= reason;
      kill();
    }, ms);
  let deadline = stopAfter(limits.totalMs, "hang");
  const quiet = limits.quietMs === undefined ? undefined : stopAfter(limits.quietMs, "hang");
  stage.watchers = {
    onRequest: () => void quiet?.refresh(),
    onSilence(isWaiting) {
      clearTimeout(deadline);
      deadline = isWaiting
        ? stopAfter(setup.patienceMs + TIME_TO_ACT_MS, "waiting")
        : stopAfter(limits.totalMs, "hang");
    },
  };
  setup.signal.addEventListener("abort", kill);
  const exit = await command.exited.finally(() => {
    setup.signal.removeEventListener("abort", kill);
    stage.watchers = undefined;
    clearTimeout(deadline);
    clearTimeout(quiet);
  });
  let failure = exit === 0 ? undefined : `the command ${describeExit(exit)}`;
  if (stoppedFor === "waiting") failure = `the client was still waiting after ${setup.patienceMs / 1000} s`;
  if (stoppedFor === "hang")
    failure = `the command was still running after ${inSeconds(now() - startedAt)}, and was ended`;
  return { failure, stoppedFor, output: await command.end() };
}

async function runWith(
  app: App | undefined,
  ...[setup, stage, environment, limits]: Parameters<typeof runCommand>
): Promise<Ending> {
  setup.signal.throwIfAborted();
  if (app?.failure) return { failure: `the app ${app.failure}`, stoppedFor: "app", output: "" };
  const ending = await runCommand(setup, stage, { ...environment, ...app?.variables }, limits);
  const crash = app?.crash();
  return crash ? { ...ending, failure: `the app ${crash}` } : ending;
}

/** An app that outlives the run should finish its work in this sandbox, and not in the next. It may poll for ever. */
async function settle({ calls }: Stage): Promise<void> {
  const deadline = now() + LONGEST_SETTLING_MS;
  const isRecentWork = ({ isRead, trouble, at, endedAt = at }: Call): boolean =>
    (!isRead || trouble !== undefined) && now() - endedAt < QUIET_MS;
  while ((calls.at(-1)?.trouble || calls.some(isRecentWork)) && now() < deadline) await sleep(POLL_MS);
}

export async function runOnce(setup: Setup, limits: Limits, troubled?: Case): Promise<Run> {
  const { signal, venue } = setup;
  signal.throwIfAborted();
  const begunAt = now();
  const stage = new Stage(setup.runtime, setup.settings, setup.side, troubled);
  const listener = await venue.open(stage);
  let app: App | undefined;
  let appStopped: Promise<string> | undefined;
  const stopApp = (): Promise<string> | undefined => (appStopped ??= app?.stop());
  try {
    const startedAt = now();
    const environment = { ...setup.environment, RAILS_SANDBOX_URL: listener.url };
    if (setup.app) app = await startApp({ shellCommand: setup.app, environment, patienceMs: limits.appMs, signal });
    const ending = await runWith(app, setup, stage, environment, limits);
    const endedAt = now();
    // The consumer's last answer may have arrived together with its exit.
    await nextTurn();
    const [calls, otherCalls] = structuredClone([stage.calls, stage.otherCalls]);
    const soFar = (): Calls => ({ calls, lateCalls: stage.calls.slice(calls.length) });
    while (!signal.aborted && limits.lingersWhile?.(now() - endedAt, soFar())) await sleep(POLL_MS);
    const appOutput = await stopApp();
    signal.throwIfAborted();
    stage.relent();
    if (venue.isShared && !app) await settle(stage);
    const snapshots = stage.finish();
    const leadMs = (stage.firstRequestAt ?? endedAt) - startedAt;
    const commandMs = endedAt - startedAt;
    const times = { startedAt, endedAt, leadMs, commandMs, overheadMs: now() - begunAt - commandMs };
    return { ...ending, appOutput, ...soFar(), otherCalls, snapshots, ...times };
  } finally {
    await stopApp();
    stage.relent();
    stage.stop();
    await listener.close();
  }
}
