// One run: a fresh sandbox, the user's app and command, and a watchdog.
import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import { now } from "../engine/clock.js";
import type { Runtime } from "../engine/core.js";
import type { SettingTexts } from "../engine/settings.js";
import { type App, startApp } from "../processes/app.js";
import type { Door } from "../processes/door.js";
import { leadingTo } from "../processes/sandbox-url.js";
import { describeExit, Supervised } from "../processes/supervised.js";
import type { Call } from "./call.js";
import type { Case } from "./case.js";
import { Crash, type Downtime } from "./crash.js";
import type { Snapshot } from "./snapshot.js";
import { type Side, Stage } from "./stage.js";
import { isFault, TROUBLES } from "./troubles.js";
import type { Venue } from "./venue.js";
import { inSeconds } from "./words.js";

export interface Setup {
  runtime: Runtime;
  settings: SettingTexts;
  side: Side;
  venue: Venue;
  isDeep: boolean;
  program: string[];
  /** The shell command of `--app`. */
  app: string | undefined;
  environment: NodeJS.ProcessEnv;
  /** How long a client may wait for an answer. */
  patienceMs: number;
  /** Once it is aborted, a run ends its processes and throws. */
  signal: AbortSignal;
}

/** True if the integration has a process that outlives the command. */
export const hasApp = ({ app, venue }: Setup): boolean => app !== undefined || venue.isShared;

export type Calls = Pick<Run, "calls" | "lateCalls">;

export interface Limits {
  /** For the whole command. It starts anew when the client gives up on a call that has no answer. */
  totalMs: number;
  /** For a stretch with no request and no output. */
  quietMs?: number;
  /** From the trouble's start, where what the command does after that doesn't count. */
  watchMs?: number;
  /** For the app to listen. */
  appMs: number;
  /** After the command's end, the run goes on while this holds of the time since, and of the calls. */
  lingersWhile?(sinceMs: number, calls: Calls): boolean;
}

interface Ending {
  /** In words. Nothing if the command passed. */
  failure: string | undefined;
  /** Why the drill ended the run, if it did. */
  stoppedFor: "hang" | "waiting" | "app" | "enough" | undefined;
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
  /** Set if the drill killed the app. */
  downtime: Downtime | undefined;
  /** Set if the app failed by itself. */
  appFailure: string | undefined;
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
/** How long an app must have done no work, and how long that is waited for. */
const SETTLING = { betweenRuns: { quietMs: 300, mostMs: 2000 }, beforeJudging: { quietMs: 700, mostMs: 3000 } };
/** An outage and the first retries after it fit in. */
const GIVING_UP_MS = 8000;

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
    onTrouble() {
      if (limits.watchMs === undefined) return;
      clearTimeout(deadline);
      deadline = stopAfter(limits.watchMs, "enough");
    },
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
  if (stoppedFor === "hang" || stoppedFor === "enough")
    failure = `the command was still running after ${inSeconds(now() - startedAt)}, and was ended`;
  return { failure, stoppedFor, output: await command.end() };
}

/** Waits until the app has stopped writing and retrying. It may poll for ever. */
async function settle({ calls }: Stage, { quietMs, mostMs }: typeof SETTLING.betweenRuns, busyAt = 0): Promise<void> {
  const deadline = now() + mostMs;
  const isRecentWork = ({ isRead, trouble, at, endedAt = at }: Call): boolean =>
    (!isRead || trouble !== undefined) && now() - endedAt < quietMs;
  const isRetrying = (): boolean => Boolean(calls.at(-1)?.trouble) && calls.at(-1)?.status !== 401;
  while ((isRetrying() || calls.some(isRecentWork) || now() - busyAt < quietMs) && now() < deadline)
    await sleep(POLL_MS);
}

function limitsFor({ trouble }: Case, limits: Limits, { patienceMs }: Setup): Limits {
  const givesUp = TROUBLES[trouble].judged === "giving up";
  return givesUp ? { ...limits, watchMs: Math.min(GIVING_UP_MS, 2 * patienceMs) } : limits;
}

/** After these the test may end before the app has done what it would do. */
const outlastsTest = ({ trouble }: Case): boolean =>
  !isFault(trouble) || TROUBLES[trouble].judged === "giving up" || TROUBLES[trouble].did !== undefined;

export async function runOnce(setup: Setup, usualLimits: Limits, troubled?: Case): Promise<Run> {
  const { signal, venue } = setup;
  signal.throwIfAborted();
  const begunAt = now();
  const limits = troubled ? limitsFor(troubled, usualLimits, setup) : usualLimits;
  const crash = troubled && !isFault(troubled.trouble) ? new Crash(troubled.freezeMs) : undefined;
  const stage = new Stage(setup.runtime, setup.settings, setup.side, troubled, crash);
  const listener = await venue.open(stage);
  let app: App | undefined;
  let door: Door | undefined;
  let appStopped: Promise<string | undefined> | undefined;
  const stopApp = (): Promise<string | undefined> =>
    (appStopped ??= Promise.resolve(crash?.end()).then(() => app?.stop()));
  try {
    const startedAt = now();
    const environment = leadingTo(listener.url, setup.environment);
    if (setup.app) app = await startApp({ shellCommand: setup.app, environment, patienceMs: limits.appMs, signal });
    const appUrl = app?.variables.RAILS_SANDBOX_APP_URL;
    if (app && appUrl) door = await crash?.aimAt(app, appUrl);
    signal.throwIfAborted();
    const variables = { ...environment, ...app?.variables, ...(door && { RAILS_SANDBOX_APP_URL: door.url }) };
    const ending: Ending = app?.failure
      ? { failure: `the app ${app.failure}`, stoppedFor: "app", output: "" }
      : await runCommand(setup, stage, variables, limits);
    const endedAt = now();
    const appFailure = app?.crash() && `the app ${app.crash()}`;
    // The consumer's last answer may have arrived together with its exit.
    await nextTurn();
    const [calls, otherCalls] = structuredClone([stage.calls, stage.otherCalls]);
    const soFar = (): Calls => ({ calls, lateCalls: stage.calls.slice(calls.length) });
    await crash?.over;
    signal.throwIfAborted();
    if (troubled && outlastsTest(troubled) && hasApp(setup) && ending.stoppedFor !== "enough")
      await settle(stage, SETTLING.beforeJudging, crash?.downtime?.backAt);
    while (!signal.aborted && limits.lingersWhile?.(now() - endedAt, soFar())) await sleep(POLL_MS);
    const appOutput = await stopApp();
    signal.throwIfAborted();
    stage.relent();
    // An app that outlives the run should finish its work in this sandbox, and not in the next.
    if (venue.isShared && !app) await settle(stage, SETTLING.betweenRuns);
    const snapshots = stage.finish();
    const leadMs = (stage.firstRequestAt ?? endedAt) - startedAt;
    const commandMs = endedAt - startedAt;
    const times = { startedAt, endedAt, leadMs, commandMs, overheadMs: now() - begunAt - commandMs };
    const ofApp = { appOutput, appFailure, downtime: crash?.downtime };
    return { ...ending, failure: appFailure ?? ending.failure, ...ofApp, ...soFar(), otherCalls, snapshots, ...times };
  } finally {
    await stopApp();
    door?.close();
    stage.relent();
    stage.stop();
    await listener.close();
  }
}
