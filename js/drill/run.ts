// One run: a fresh sandbox, the user's command, and a watchdog.
import { setImmediate as nextTurn } from "node:timers/promises";
import type { Runtime } from "../engine/core.js";
import { listen } from "../engine/listen.js";
import type { SettingTexts } from "../engine/settings.js";
import { type Ending, startCommand } from "./command.js";
import type { Snapshot } from "./snapshot.js";
import { type Call, type Side, Stage } from "./stage.js";
import type { Case } from "./troubles.js";

export interface Setup {
  runtime: Runtime;
  settings: SettingTexts;
  side: Side;
  program: string[];
  environment: NodeJS.ProcessEnv;
  /** How long a client may wait for an answer. */
  patienceMs: number;
}

export interface Limits {
  /** For the whole run. It starts anew when the client gives up on a call that has no answer. */
  totalMs: number;
  /** For a stretch with no request and no output. */
  quietMs?: number;
}

export interface Run extends Ending {
  /** Why the drill ended it, if it did. */
  stoppedFor: "hang" | "waiting" | undefined;
  calls: Call[];
  otherCalls: number;
  snapshots: Snapshot[];
  /** From the command's start to its end. */
  commandMs: number;
  /** What the drill took besides. */
  overheadMs: number;
}

async function runCommand(
  setup: Setup,
  stage: Stage,
  url: string,
  limits: Limits,
): Promise<Ending & Pick<Run, "stoppedFor">> {
  let stoppedFor: Run["stoppedFor"];
  const stopAfter = (ms: number, reason: Run["stoppedFor"]): NodeJS.Timeout =>
    setTimeout(() => {
      stoppedFor ??= reason;
      command.kill();
    }, ms);
  const command = startCommand(setup.program, { ...setup.environment, RAILS_SANDBOX_URL: url }, () => quiet?.refresh());
  let deadline = stopAfter(limits.totalMs, "hang");
  const quiet = limits.quietMs === undefined ? undefined : stopAfter(limits.quietMs, "hang");
  stage.watchers = {
    onRequest: () => void quiet?.refresh(),
    onSilence(isWaiting) {
      clearTimeout(deadline);
      deadline = isWaiting ? stopAfter(setup.patienceMs, "waiting") : stopAfter(limits.totalMs, "hang");
    },
  };
  try {
    return { ...(await command.ended), stoppedFor };
  } finally {
    stage.watchers = undefined;
    clearTimeout(deadline);
    clearTimeout(quiet);
  }
}

export async function runOnce(setup: Setup, limits: Limits, troubled?: Case): Promise<Run> {
  const begun = performance.now();
  const stage = new Stage(setup.runtime, setup.settings, setup.side, troubled);
  const listener = await listen(stage, { host: undefined, port: 0 }, setup.runtime.log);
  try {
    const started = performance.now();
    const ending = await runCommand(setup, stage, listener.url, limits);
    const commandMs = performance.now() - started;
    // The consumer's last answer may have arrived together with its exit.
    await nextTurn();
    const snapshots = stage.finish();
    const { calls, otherCalls } = stage;
    return { ...ending, calls, otherCalls, snapshots, commandMs, overheadMs: performance.now() - begun - commandMs };
  } finally {
    stage.stop();
    await listener.close();
  }
}
