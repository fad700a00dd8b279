// What a call costs in a world ten times as large.
import { inTurn, median, ratio, rounded } from "./figures.mjs";
import { millisOf, SEEDED, tenant, worldOfOrders } from "./http.mjs";
import { ENGINE } from "./in-process.mjs";
import { PLAN } from "./plan.mjs";
import { withServers, WORKER } from "./servers.mjs";

/** @typedef {import("./http.mjs").Caller} Caller */

const SIZES = [400, 4000];
const REPEATS = 100;

/** @param {Caller} call */
async function orderAndCancel(call) {
  const { offers } = JSON.parse(await call("repairer.jobs.baskets.latest.get", SEEDED));
  const { id } = JSON.parse(await call("repairer.procurements.insert", { ...SEEDED, offer_ids: [offers[0].id] }));
  await call("repairer.procurements.cancel", { id });
}

/** @param {(call: Caller) => Promise<unknown>} work @returns {(call: Caller) => Promise<number>} */
const each = (work) => async (call) => {
  const all = await millisOf(async () => {
    for (let count = 0; count < REPEATS; count++) await work(call);
  });
  return all / REPEATS;
};

/** Each gives the time of one call or order. @type {Record<string, (call: Caller, size: number) => Promise<number>>} */
const WORK = {
  "a job's orders": each((call) => call("repairer.procurements.list", SEEDED)),
  "a job's costs": each((call) => call("repairer.jobs.costs.get", SEEDED)),
  "a supplier's cancelled orders": each((call) => call("supplier.procurements.list", { status: "cancelled" })),
  "a page of 50 orders": each((call) => call("supplier.procurements.list")),
  "a page of 50 jobs": each((call) => call("repairer.jobs.list")),
  "a basket, an order and its cancellation": each(orderAndCancel),
  "an order that the autopilot answers": async (call, size) =>
    (await millisOf(() => call("autopilot.set", { supplier: { confirms_after_seconds: 0 } }))) / size,
};

/** @param {() => Caller} newTenant @returns {Promise<number[][][]>} for each work and size, its samples */
async function measure(newTenant) {
  const worlds = [];
  for (const size of SIZES) {
    const call = newTenant();
    worlds.push({ call, size, document: await worldOfOrders(call, size) });
  }
  const samples = [];
  for (const work of Object.values(WORK)) {
    const fromTheStart = async (/** @type {{ call: Caller, size: number, document: string }} */ world) => {
      await world.call("world.import", world.document);
      return work(world.call, world.size);
    };
    samples.push(await inTurn(PLAN.rounds, worlds, fromTheStart));
  }
  return samples;
}

/** @returns {Promise<import("./page.mjs").Result>} */
export async function growth() {
  const onWorker = await withServers([WORKER], ([{ url }]) => measure(() => tenant(url)));
  const sandbox = await (await import(ENGINE)).createSandbox();
  /** @type {import("./http.mjs").Send} */
  const direct = async (url, headers, body) => {
    const response = await sandbox.fetch(url, { method: "POST", headers, body });
    if (!response.ok) throw new Error(`${url}: ${response.status} ${await response.text()}`);
    return response.text();
  };
  const onEngine = await measure(() => tenant(sandbox.url, undefined, direct)).finally(() => sandbox.stop());
  const cells = (/** @type {number[][]} */ [small, large]) => [
    `${rounded(median(small))} → ${rounded(median(large))}`,
    ratio(large, small),
  ];
  const rows = Object.keys(WORK).map((name, index) => [name, ...cells(onEngine[index]), ...cells(onWorker[index])]);
  const heading = ["work", "the engine, ms", "ratio", "the Worker, ms", "ratio"];
  return { tables: { "Ten times the world": [heading, ...rows] } };
}
