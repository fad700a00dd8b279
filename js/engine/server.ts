// A whole sandbox in the current thread: the engine, its data folder and its port.
import { Alarm } from "./clock.js";
import { Core } from "./core.js";
import { listen, type Listener } from "./listen.js";
import { nodeRuntime } from "./node-runtime.js";
import { checkSeed, type Seed } from "./seed.js";
import type { SettingTexts } from "./settings.js";
import type { Credentials } from "./tenants.js";

/** Plain data, so that it can cross to a thread. */
export interface ServerPlan {
  host: string | undefined;
  port: number;
  data: string | undefined;
  seed: Seed | undefined;
  settings: SettingTexts;
}

export interface RunningServer {
  url: string;
  credentials: Credentials;
  stop(): Promise<void>;
  /** It also resolves if the server has to stop by itself, after it has logged why. */
  stopped: Promise<void>;
}

function expiryNotice(count: number): string {
  const [worlds, them] = count === 1 ? ["1 stored world", "it"] : [`${count} stored worlds`, "them"];
  return `${worlds} expired while no server ran, and this start deleted ${them}. To open an old backup, copy it in again and start with an IDLE_SECONDS that is more than its age.\n`;
}

/** One at a time, so that calls are answered meanwhile. Returns a function that ends the round. */
function wakeInTurn(core: Core, tenants: string[], log: (text: string) => void): () => void {
  const waiting = [...tenants];
  let isOver = false;
  const end = (): void => {
    alarm.cancel();
    if (!isOver && core.foundExpired > 0) log(expiryNotice(core.foundExpired));
    isOver = true;
  };
  const wakeNext = (): void => {
    const tenant = waiting.pop();
    if (tenant === undefined) return end();
    core.wake(tenant);
    alarm = new Alarm(0, wakeNext);
  };
  let alarm = new Alarm(0, wakeNext);
  return end;
}

export async function startServer(plan: ServerPlan, log: (text: string) => void): Promise<RunningServer> {
  const { data, seed, settings } = plan;
  const runtime = nodeRuntime(log);
  const credentials = await checkSeed(runtime, settings, seed);
  const folder = data === undefined ? undefined : await (await import("./data-folder.js")).openDataFolder(data);

  let core: Core | undefined;
  let listener: Listener | undefined;
  let stopWaking: (() => void) | undefined;
  const shutDown = async (): Promise<void> => {
    stopWaking?.();
    core?.stop();
    await listener?.close();
    await folder?.close();
  };
  try {
    core = new Core(runtime, { ...settings, SEED_WORLD: seed?.text }, folder?.databases);
    listener = await listen(core, plan, log);
    folder?.announce(listener.url);
    stopWaking = folder && wakeInTurn(core, folder.storedTenants, log);
  } catch (error) {
    await shutDown();
    throw error;
  }

  let markStopped: () => void;
  let stopping: Promise<void> | undefined;
  const stopped = new Promise<void>((resolve) => (markStopped = resolve));
  const stop = (): Promise<void> => (stopping ??= shutDown().finally(markStopped));
  void folder?.lost.then((reason) => (log(`${reason}\n`), stop()));
  return { url: listener.url, credentials, stopped, stop };
}
