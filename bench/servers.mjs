// Starts and stops each server that is measured.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { root } from "../scripts/lib/shell.mjs";
import { workerdCommand } from "../scripts/lib/workerd.mjs";
import { SEEDED, tenant } from "./http.mjs";
import { STUB_COMMANDS } from "./stubs.mjs";

export const US = "Rails Sandbox";
export const WORKER = "the Worker";
export const FLOOR = "the floor";
export const METERED = "the metered Worker";
export const EMPTY = "an empty `node:http`";
export const EMPTY_IN_BATCHES = "the same, batched";

/** Where the servers keep their data. A disk's wait for each write hides most other costs, so memory is the harder test. */
const STORAGE = existsSync("/dev/shm") ? "/dev/shm" : tmpdir();
const LOCAL = { SANDBOX_MODE: "local" };

/** What the floor and the peers answer: our own response, taken when we first start. */
let body = "";

/** @type {Record<string, import("./stubs.mjs").Command>} */
const COMMANDS = {
  [US]: (port) => [process.execPath, [join(root, "dist/cli.js"), "serve", "--port", `${port}`]],
  [WORKER]: (port, folder) => workerdCommand({ folder, port, variables: LOCAL }),
  [FLOOR]: (port, folder) =>
    workerdCommand({ folder, port, script: "bench/workers/floor.js", variables: { BODY: body } }),
  [METERED]: (port, folder) => workerdCommand({ folder, port, script: "bench/workers/metered.js", variables: LOCAL }),
  [EMPTY]: (port) => [process.execPath, [join(root, "bench/empty-server.mjs"), `${port}`, body]],
  [EMPTY_IN_BATCHES]: (port) => [
    process.execPath,
    [join(root, "bench/empty-server.mjs"), `${port}`, body, "in batches"],
  ],
  ...STUB_COMMANDS,
};

/** @returns {Promise<number>} */
async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = /** @type {import("node:net").AddressInfo} */ (server.address());
  await once(server.close(), "close");
  return port;
}

/** @typedef {{ name: string, url: string, pid: number, startMillis: number, stop: () => Promise<void> }} Server */

/** @param {string} name @returns {Promise<Server>} once it has answered `repairer.jobs.get` */
async function start(name) {
  const port = await freePort();
  const folder = mkdtempSync(join(STORAGE, "rails-sandbox-bench-"));
  const url = `http://127.0.0.1:${port}`;
  const command = COMMANDS[name](port, folder, body);
  const began = performance.now();
  const child = spawn(...command, { stdio: "ignore", env: { ...process.env, TMPDIR: folder } });
  const exited = once(child, "exit");
  const stop = async () => {
    child.kill(name === US ? "SIGTERM" : "SIGKILL");
    await exited;
    rmSync(folder, { recursive: true, force: true });
  };
  for (; ; await sleep(5)) {
    try {
      const answer = await tenant(url)("repairer.jobs.get", SEEDED);
      body ||= answer;
      return { name, url, pid: child.pid ?? 0, startMillis: performance.now() - began, stop };
    } catch (error) {
      if (/** @type {NodeJS.ErrnoException} */ (error).code === "ECONNREFUSED" && child.exitCode === null) continue;
      await stop();
      throw new Error(`${name} did not answer: ${command.flat().join(" ")}`, { cause: error });
    }
  }
}

/** @template T @param {string[]} names ours first @param {(servers: Server[]) => Promise<T>} work @returns {Promise<T>} */
export async function withServers(names, work) {
  const servers = [];
  try {
    for (const name of names) servers.push(await start(name));
    return await work(servers);
  } finally {
    for (const server of servers) await server.stop();
  }
}
