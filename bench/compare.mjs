// Us beside the floor and the peers.
import { execFile, execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { root } from "../scripts/lib/shell.mjs";
import { chart } from "./chart.mjs";
import { inTurn, median, medianOf, printTable, ratio, spread } from "./figures.mjs";
import { CREDENTIALS, GET_PATH, inParallel, millisOf, newJob, SEEDED, tenant } from "./http.mjs";
import { DISK, FLOOR, MEMORY, PEERS, US, withServers } from "./servers.mjs";

const [ROUNDS, LOAD_ROUNDS] = [7, 11];
/** The JVM and V8 both compile as they go. */
const WARM_UP_SECONDS = 20;

/** @param {string} url @param {object} body @param {number} seconds @returns {Promise<number>} calls a second */
async function load(url, body, seconds) {
  const headers = Object.entries({ ...CREDENTIALS.repairer, "content-type": "application/json" }).flatMap(([name, value]) => ["-H", `${name}: ${value}`]);
  const args = ["-t1", "-c16", `-d${seconds}s`, "--timeout", "10s", ...headers, "-s", join(root, "bench/load.lua"), url, "--", JSON.stringify(body), crypto.randomUUID()];
  const { stdout } = await promisify(execFile)("wrk", args);
  const { perSecond, failed } = JSON.parse(stdout.slice(stdout.lastIndexOf("{")));
  if (failed > 0 || perSecond === 0) throw new Error(`${failed} calls to ${url} failed`);
  return perSecond;
}

/** @typedef {import("./servers.mjs").Server} Server */

/** @param {Server[]} servers @param {string} path @param {object} body @returns {Promise<number[][]>} */
async function throughput(servers, path, body) {
  for (const { url } of servers) await load(url + path, body, WARM_UP_SECONDS);
  return inTurn(LOAD_ROUNDS, servers, ({ url }) => load(url + path, body, 2));
}

export async function peers() {
  const names = [US, FLOOR, ...PEERS];
  const starts = await inTurn(ROUNDS, names, (name) => withServers([name], async ([server]) => server.startMillis));
  const reads = await withServers(names, (servers) => throughput(servers, GET_PATH, SEEDED));
  const row = (/** @type {string} */ name, /** @type {number} */ at) => [name, spread(starts[at]), ratio(starts[0], starts[at]), spread(reads[at]), ratio(reads[0], reads[at])];
  printTable([["server", "start to first answer, ms", "ours ÷ this", "`repairer.jobs.get` a second", "ours ÷ this"], ...names.map(row)]);
  const panels = [{ title: "Reads a second (more is better)", values: reads.map(median) }, { title: "Start-up in ms (less is better)", values: starts.map(median) }];
  if (process.argv.includes("--chart")) writeFileSync(join(root, "docs/images/performance.svg"), chart(names, panels));
}

/** @param {Server} server @returns {Promise<number>} workerd's resident MB */
async function memoryWithLiveTenants({ name, url, pid }) {
  const tenants = Array.from({ length: 1000 }, () => tenant(url));
  await inParallel(tenants.length, async (index) => {
    await tenants[index]("repairer.jobs.insert", newJob("A-1"));
    // An object is evicted after ten idle seconds, which the earliest ones could reach.
    if (index % 250 === 249) await inParallel(index - 16, (earlier) => tenants[earlier]("repairer.jobs.get", SEEDED));
  });
  await inParallel(tenants.length, (index) => tenants[index]("repairer.jobs.get", SEEDED));
  const workerd = name === US ? execFileSync("pgrep", ["-P", `${pid}`], { encoding: "utf8" }).trim() : `${pid}`;
  return Number(execFileSync("ps", ["-o", "rss=", "-p", workerd], { encoding: "utf8" })) / 1024;
}

export async function floor() {
  const names = [US, FLOOR];
  /** @param {Server[]} servers */
  const inserts = (servers) => throughput(servers, "/api/2026-01/repairer.jobs.insert", newJob("JOB-%d"));
  /** @param {Server[]} servers */
  const firstCalls = (servers) =>
    inTurn(ROUNDS, servers, ({ name, url }) => medianOf(50, () => millisOf(() => tenant(url)(name === US ? "repairer.jobs.get" : "repairer.jobs.insert", SEEDED))));
  const measures = {
    "inserts a second, stored in memory": await withServers(names, inserts, MEMORY),
    "inserts a second, stored on disk": await withServers(names, inserts, DISK),
    "a new tenant's first call in ms, stored in memory": await withServers(names, firstCalls, MEMORY),
    "a new tenant's first call in ms, stored on disk": await withServers(names, firstCalls, DISK),
    "MB with 1,000 live tenants": await inTurn(3, names, (name) => withServers([name], ([server]) => memoryWithLiveTenants(server))),
  };
  printTable([["measure", ...names, "ratio"], ...Object.entries(measures).map(([measure, [ours, theirs]]) => [measure, spread(ours), spread(theirs), ratio(ours, theirs)])]);
}
