// What a larger world costs, and which calls are slow.
import { setTimeout as sleep } from "node:timers/promises";
import { inTurn, medianOf, printTable, ratio, spread } from "./figures.mjs";
import { inParallel, millisOf, newJob, SEEDED, send, tenant } from "./http.mjs";
import { US, withServers } from "./servers.mjs";

const [ROUNDS, WORLDS_A_ROUND] = [7, 4];
/** The journal's two seconds, and then the ten after which workerd evicts an object. */
const EVICTION_MS = 14_000;

/** @typedef {import("./http.mjs").Caller} Caller */

/** @param {string} url @param {number} jobs @returns {Promise<Caller>} a world that has grown by calls, with its events and journal */
async function grownWorld(url, jobs) {
  const call = tenant(url);
  await inParallel(jobs - 1, (index) => call("repairer.jobs.insert", newJob(`JOB-${index}`)));
  return call;
}

/** @param {Caller} call @param {number} index @param {number} size @returns {Promise<number>} */
const timeGet = (call, index, size) => millisOf(() => call("repairer.jobs.get", { identity: { external: `JOB-${(index * 37) % (size - 1)}` } }));

/** @param {Caller} call @returns {Promise<number>} for a full page at the far end */
async function timeLastPage(call) {
  const cursors = [null];
  do cursors.push(JSON.parse(await call("repairer.jobs.list", { page: { cursor: cursors.at(-1) } })).pagination.next_cursor);
  while (cursors.at(-1));
  return medianOf(20, () => millisOf(() => call("repairer.jobs.list", { page: { cursor: cursors.at(-2) } })));
}

export async function growth() {
  await withServers([US], async ([{ url }]) => {
    const sizes = [100, 1000];
    /** @type {Map<number, Caller[]>} */
    const worlds = new Map(sizes.map((size) => [size, []]));
    await inTurn(ROUNDS * WORLDS_A_ROUND, sizes, async (size) => worlds.get(size)?.push(await grownWorld(url, size)) ?? 0);

    /** Each sample has worlds of its own. @param {(call: Caller, size: number) => Promise<number>} measure */
    const onEachWorld = (measure) => {
      const left = new Map([...worlds].map(([size, calls]) => [size, [...calls]]));
      return inTurn(ROUNDS, sizes, (size) => medianOf(WORLDS_A_ROUND, () => measure(/** @type {Caller} */ (left.get(size)?.pop()), size)));
    };
    await sleep(EVICTION_MS);
    const measures = {
      "waking from eviction": await onEachWorld((call, size) => timeGet(call, 1, size)),
      get: await onEachWorld((call, size) => medianOf(100, (index) => timeGet(call, index, size))),
      "the last page of a list": await onEachWorld(timeLastPage),
      insert: await onEachWorld((call) => medianOf(20, (index) => millisOf(() => call("repairer.jobs.insert", newJob(`MORE-${index}`))))),
    };
    printTable([["ms", "100 jobs", "1,000 jobs", "ratio"], ...Object.entries(measures).map(([name, [small, large]]) => [name, spread(small), spread(large), ratio(large, small)])]);
  });
}

export async function slowCalls() {
  await withServers([US], async ([{ url }]) => {
    const [full, spare] = [await grownWorld(url, 5000), tenant(url)];
    const exported = await full("world.export");
    const listTools = JSON.stringify({ jsonrpc: "2.0", id: 1, method: "tools/list" });
    /** @type {Record<string, () => Promise<unknown>>} */
    const calls = {
      "a basket": () => full("repairer.jobs.baskets.latest.get", SEEDED),
      "a page of 200 jobs": () => full("repairer.jobs.list", { page: { limit: 200 } }),
      "MCP `tools/list`": () => send(`${url}/mcp/bench`, {}, listTools),
      "a reset to `busy-shop`": () => spare("world.reset", { scenario: "busy-shop" }),
      "`requests.list` on a full journal": () => full("requests.list"),
      "`report.get` on a full journal": () => full("report.get"),
      "an export of 5,000 jobs": () => full("world.export"),
      "an import of 5,000 jobs": () => spare("world.import", exported),
      "the API reference page": () => send(`${url}/docs/api-reference`),
      "a search of the docs": () => send(`${url}/docs/search?q=retry+webhook`),
      "`/openapi.json`": () => send(`${url}/openapi.json`),
    };
    const samples = await inTurn(ROUNDS, Object.values(calls), millisOf);
    printTable([["call", "ms"], ...Object.keys(calls).map((name, index) => [name, spread(samples[index])])]);
  });
}
