import { accessSync, constants, mkdtempSync, rmSync, statfsSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { type Client, createClient, type Credential, demoCredentials } from "./client.js";
import { ApiError } from "./errors.js";
import { claimDataFolder, prepareDataFolder, readText } from "./files.js";
import { runWorkerd, type Settings } from "./workerd.js";

export interface SandboxOptions {
  /** 0, the default, picks a free one. */
  port?: number;
  /** 127.0.0.1 by default. */
  host?: string;
  /** A folder that keeps the worlds across restarts. Without it nothing is left on disk. */
  data?: string;
  /** The path of an exported world, which every tenant then starts from. */
  seed?: string;
  /** Such as `IDLE_SECONDS`. `SANDBOX_MODE` is `local` by default. */
  settings?: Settings;
  /** Gets the server's log and warnings. By default they go to standard error. */
  log?: (text: string) => void;
}

export interface Tenant {
  name: string;
  /** A base URL that leads to this tenant, for code that can set nothing else. */
  url: string;
  repairer: Client;
  supplier: Client;
  control: Client;
}

export interface Sandbox {
  url: string;
  /** What each new tenant accepts. */
  credentials: { repairer?: Credential; supplier?: Credential };
  /** A private world, with a random name unless you give one. */
  tenant(name?: string): Tenant;
  stop(): Promise<void>;
  /** Resolves when the server has ended, for whatever reason. */
  stopped: Promise<void>;
}

/** A stop waits this long for the journal, where it is to be kept. */
const JOURNAL_FLUSH_MS = 2000;

/** Worlds that are not to be kept needn't wait for a disk. A container's 64 MB of shared memory would be too small. */
function scratchRoot(): string {
  try {
    accessSync("/dev/shm", constants.W_OK);
    const { bavail, bsize } = statfsSync("/dev/shm");
    return process.env.TMPDIR || bavail * bsize < 2 ** 30 ? tmpdir() : "/dev/shm";
  } catch {
    return tmpdir();
  }
}

function checkSettings(url: string): Promise<void> {
  // Loading fetch would take a good part of the start-up time, and so would an import of node:http, which loads it.
  const { get } = createRequire(import.meta.url)("node:http") as typeof import("node:http");
  return new Promise((pass, fail) => {
    get(`${url}/health`, { agent: false }, (response) => {
      response.resume();
      if (response.statusCode === 200) pass();
      else fail(new Error(`Can't start: ${response.headers["x-partifact-hint"]}.`));
    }).on("error", fail);
  });
}

/** Has the sandbox judge the seed, and returns the first credential of each side in it. */
async function checkSeed(control: Client, file: string, seed: string, log: (text: string) => void): Promise<Sandbox["credentials"]> {
  try {
    const { warnings } = (await control.send("world.import", seed)) as { warnings: string[] };
    for (const warning of warnings) log(`${file}: ${warning}\n`);
  } catch (error) {
    throw error instanceof ApiError ? new Error(`${file}: ${error.hint}`) : error;
  }
  const { items } = await control.call("credentials.list");
  return Object.fromEntries(items.toReversed().map(({ scope, api_key, integration_id }) => [scope, { api_key, integration_id }]));
}

export async function launch(options: SandboxOptions = {}): Promise<Sandbox> {
  const { port = 0, log = (text) => void process.stderr.write(text) } = options;
  const host = (options.host ?? "127.0.0.1").replace(/^([^[]*:.*)$/, "[$1]");
  const settings = { ...options.settings, SANDBOX_MODE: options.settings?.SANDBOX_MODE || "local" };
  const token = settings.SANDBOX_TOKEN?.toString().trim();
  const seed = options.seed === undefined ? undefined : readText(options.seed);
  const data = options.data === undefined ? undefined : resolve(options.data);
  if (data) await prepareDataFolder(data);

  const scratch = mkdtempSync(join(scratchRoot(), "rails-sandbox-"));
  const server = runWorkerd({ host, port, scratch, data: data ?? scratch, settings, seed, log });
  let releaseData: (() => void) | undefined;
  const cleanUp = (): void => {
    process.off("exit", cleanUp);
    server.kill();
    releaseData?.();
    rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
  };
  process.on("exit", cleanUp);
  const stopped = server.exited.then(cleanUp);

  try {
    const url = `http://${{ "0.0.0.0": "127.0.0.1", "[::]": "[::1]" }[host] ?? host}:${await server.listening}`;
    if (data) releaseData = claimDataFolder(data, server.pid, url);
    await checkSettings(url);
    let credentials: Sandbox["credentials"] = demoCredentials;
    const tenant = (name: string = crypto.randomUUID()): Tenant => {
      const clientOf = (credential?: Credential): Client => createClient({ baseUrl: url, tenant: name, credential, token });
      const control = clientOf();
      return { name, url: control.url, control, repairer: clientOf(credentials.repairer), supplier: clientOf(credentials.supplier) };
    };
    if (options.seed && seed) credentials = await checkSeed(tenant().control, options.seed, seed, log);
    const stop = async (): Promise<void> => {
      if (data) await Promise.race([sleep(JOURNAL_FLUSH_MS, undefined, { ref: false }), stopped]);
      server.kill();
      await stopped;
    };
    return { url, credentials, tenant, stop, stopped };
  } catch (error) {
    server.kill();
    await stopped;
    throw error;
  }
}
