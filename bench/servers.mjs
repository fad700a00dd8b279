// Starts and stops each server that is measured.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { cache, root, run, say } from "../scripts/lib/shell.mjs";
import { workerdCommand } from "../scripts/lib/workerd.mjs";
import { GET_PATH, SEEDED, tenant } from "./http.mjs";

export const US = "Rails Sandbox";
export const WORKER = "the Worker";
export const FLOOR = "the floor";
export const METERED = "the metered Worker";
export const PEERS = ["WireMock", "Prism", "Mockoon"];
/** Later versions of Prism need Node 24. */
export const PEER_PACKAGES = ["wiremock@3.13.2", "@stoplight/prism-cli@5.14.2", "@mockoon/cli@9.9.0"];
const peers = join(cache, `peers-${PEER_PACKAGES.map((name) => name.split("@").at(-1)).join("-")}`);

/** Where the servers keep their data. A disk's wait for each write hides most other costs, so memory is the harder test. */
const STORAGE = existsSync("/dev/shm") ? "/dev/shm" : tmpdir();
const LOCAL = { SANDBOX_MODE: "local" };

/** What the floor and the peers answer: our own response, taken when we first start. */
let body = "";

/** @param {string} path @param {object} value @returns {string} the path */
function writeJson(path, value) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, JSON.stringify(value));
  return path;
}

/** @param {string} program @returns {string} */
function peer(program) {
  if (!existsSync(join(peers, ".installed"))) {
    say("Installing WireMock, Prism and Mockoon, once for this machine (about 1 minute)");
    writeJson(join(peers, "package.json"), {});
    run("npm", ["install", "--loglevel=error", "--ignore-scripts", "--no-audit", "--prefix", peers, ...PEER_PACKAGES], {
      cwd: peers,
    });
    writeFileSync(join(peers, ".installed"), "");
  }
  return join(peers, "node_modules", program);
}

/** Each peer's logging is off where it has a switch for that. @type {Record<string, (port: number, folder: string) => [string, string[]]>} */
const COMMANDS = {
  [US]: (port) => [process.execPath, [join(root, "dist/cli.js"), "serve", "--port", `${port}`]],
  [WORKER]: (port, folder) => workerdCommand({ folder, port, variables: LOCAL }),
  [FLOOR]: (port, folder) =>
    workerdCommand({ folder, port, script: "bench/workers/floor.js", variables: { BODY: body } }),
  [METERED]: (port, folder) => workerdCommand({ folder, port, script: "bench/workers/metered.js", variables: LOCAL }),
  WireMock(port, folder) {
    const response = { status: 200, body, headers: { "content-type": "application/json" } };
    writeJson(join(folder, "mappings/get.json"), { request: { method: "POST", url: GET_PATH }, response });
    const build = peer("wiremock/build");
    const jar = join(build, readdirSync(build).find((name) => name.endsWith(".jar")) ?? "");
    const journal = ["--max-request-journal-entries", "1000"];
    return [
      "java",
      [
        "-jar",
        jar,
        "--bind-address",
        "127.0.0.1",
        "--port",
        `${port}`,
        "--root-dir",
        folder,
        "--disable-request-logging",
        ...journal,
      ],
    ];
  },
  Prism(port, folder) {
    const responses = { 200: { description: "A job", content: { "application/json": { example: JSON.parse(body) } } } };
    const document = {
      openapi: "3.1.0",
      info: { title: "Stub", version: "1" },
      paths: { [GET_PATH]: { post: { requestBody: { content: { "application/json": {} } }, responses } } },
    };
    return [
      process.execPath,
      [
        peer(".bin/prism"),
        "mock",
        "--port",
        `${port}`,
        "--verboseLevel",
        "silent",
        writeJson(join(folder, "api.json"), document),
      ],
    ];
  },
  Mockoon(port, folder) {
    const response = {
      uuid: crypto.randomUUID(),
      statusCode: 200,
      body,
      disableTemplating: true,
      default: true,
      headers: [{ key: "content-type", value: "application/json" }],
    };
    const route = {
      uuid: crypto.randomUUID(),
      type: "http",
      method: "post",
      endpoint: GET_PATH.slice(1),
      responses: [response],
    };
    const data = {
      uuid: crypto.randomUUID(),
      lastMigration: 33,
      name: "Stub",
      port,
      hostname: "127.0.0.1",
      routes: [route],
      rootChildren: [{ type: "route", uuid: route.uuid }],
    };
    return [
      process.execPath,
      [peer(".bin/mockoon-cli"), "start", "--disable-log-to-file", "--data", writeJson(join(folder, "api.json"), data)],
    ];
  },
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
  const command = COMMANDS[name](port, folder);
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
