// The Worker's slowest calls, since Cloudflare limits CPU time.
import { withEstimates } from "./estimates.mjs";
import { inTurn, spread } from "./figures.mjs";
import { fullWorld, millisOf, SEEDED, send, tenant, worldOfOrders } from "./http.mjs";
import { LONG_QUERY, withLongNames } from "./long-names.mjs";
import { PLAN } from "./plan.mjs";
import { withServers, WORKER } from "./servers.mjs";

/** @returns {Promise<import("./page.mjs").Result>} */
export function slowCalls() {
  return withServers([WORKER], async ([{ url }]) => {
    const full = await fullWorld(url);
    const spare = tenant(url);
    const exported = await full("world.export");
    const long = await withLongNames(tenant(url));
    const estimates = await withEstimates(tenant(url));
    const oddNames = await withEstimates(tenant(url), (name, job) => `${10_000 + job} ${name}`);
    const waiting = await worldOfOrders(tenant(url), 4999);
    const listTools = JSON.stringify({ jsonrpc: "2.0", id: 1, method: "tools/list" });
    /** @type {Record<string, () => Promise<unknown>>} */
    const calls = {
      "a basket": () => full("repairer.jobs.baskets.latest.get", SEEDED),
      "a page of 200 jobs": () => full("repairer.jobs.list", { page: { limit: 200 } }),
      "the console's list of jobs, of 5,000": () => full("desk.jobs.search", { limit: 30 }),
      "a search of 5,000 jobs for `disputed`": () => full("desk.jobs.search", { query: "disputed" }),
      "a search of 5,000 jobs of 12 parts for a word": () => estimates("desk.jobs.search", { query: "corolla" }),
      "a search of those for `no_offer`": () => estimates("desk.jobs.search", { attention: ["no_offer"] }),
      "the same, if no two parts have one name": () => oddNames("desk.jobs.search", { attention: ["no_offer"] }),
      "MCP `tools/list`": () => send(`${url}/mcp/bench`, {}, listTools),
      "a reset to `busy-shop`": () => spare("world.reset", { scenario: "busy-shop" }),
      "`requests.list` on a full journal": () => full("requests.list"),
      "`report.get` on a full journal": () => full("report.get"),
      "an export of 5,000 jobs": () => full("world.export"),
      "an import of 5,000 jobs": () => spare("world.import", exported),
      "a basket of 200 parts against 1,000, with names of 1,000 characters": () =>
        long("repairer.jobs.baskets.latest.get", SEEDED),
      "a search of those 1,000": () => long("repairer.catalog.search", { ...SEEDED, query: LONG_QUERY }),
      "the autopilot placing 1,000 orders, and their export": () => worldOfOrders(tenant(url), 1000),
      "an import of 5,000 jobs, each with an order": () => spare("world.import", waiting),
      "the autopilot answering all of those at once": () =>
        spare("autopilot.set", { supplier: { confirms_after_seconds: 0 } }),
    };
    const samples = await inTurn(PLAN.rounds, Object.values(calls), millisOf);
    const rows = Object.keys(calls).map((name, index) => [name, spread(samples[index])]);
    return { tables: { "CPU time": [["call", "ms"], ...rows] } };
  });
}
