import { resolve } from "node:path";
import type { RunningServer, ServerPlan } from "./engine/server.js";
import { type Settings, settingTexts } from "./engine/settings.js";
import { type Credentials, type Tenant, tenantMaker } from "./engine/tenants.js";
import { readText } from "./files.js";
import { logToStandardError } from "./printable.js";
import { fetchWithoutProxy } from "./unproxied.js";

export type { Tenant };

export interface SandboxOptions {
  /** 0, the default, picks a free one. */
  port?: number;
  /** By default both 127.0.0.1 and ::1. */
  host?: string;
  /** A folder that keeps the worlds across restarts. Without it no file is written. */
  data?: string;
  /** The path of an exported world, which every tenant then starts from. */
  seed?: string;
  /** Such as `IDLE_SECONDS`. `SANDBOX_MODE` is `local` by default. */
  settings?: Settings;
  /** Gets the server's log and warnings. By default they go to standard error. */
  log?: (text: string) => void;
}

export interface Sandbox {
  url: string;
  /** What each new tenant accepts. */
  credentials: Credentials;
  /** A private world, with a random name unless you give one. */
  tenant(name?: string): Tenant;
  stop(): Promise<void>;
  /** Resolves when the server has ended, for whatever reason. */
  stopped: Promise<void>;
}

type Start = (plan: ServerPlan, log: (text: string) => void) => Promise<RunningServer>;

async function launchWith(start: Start, options: SandboxOptions): Promise<Sandbox> {
  const { host, port = 0, data, seed, log = logToStandardError } = options;
  const plan: ServerPlan = {
    host,
    port,
    data: data === undefined ? undefined : resolve(data),
    seed: seed === undefined ? undefined : { name: String(seed), text: readText(seed) },
    settings: settingTexts(options.settings),
  };
  const server = await start(plan, log);
  const connection = { baseUrl: server.url, token: plan.settings.SANDBOX_TOKEN, fetch: fetchWithoutProxy };
  return { ...server, tenant: tenantMaker(connection, server.credentials) };
}

/** Serves from a worker thread. */
export async function launch(options: SandboxOptions = {}): Promise<Sandbox> {
  return launchWith((await import("./engine/thread-starter.js")).startServerThread, options);
}

/** Serves from the current thread, which starts sooner, but answers only while that thread is free. */
export async function launchHere(options: SandboxOptions = {}): Promise<Sandbox> {
  return launchWith((await import("./engine/server.js")).startServer, options);
}
