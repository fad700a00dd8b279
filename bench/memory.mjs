// The wasm memory that the Worker's largest calls take. Wasm never gives any back, so each gets a new `workerd`.
import assert from "node:assert/strict";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { rounded } from "./figures.mjs";
import { newJob, send, tenant, worldOfOrders } from "./http.mjs";
import { METERED, withServers } from "./servers.mjs";

const MIB = 2 ** 20;

/** @typedef {import("./http.mjs").Caller} Caller */
/** @typedef {(call: Caller, url: string) => Promise<unknown>} Work */

/** @template T @param {number} length @param {(index: number) => T} item @returns {T[]} */
const many = (length, item) => Array.from({ length }, (_, index) => item(index));

/** @template T @param {(index: number) => T} item @returns {T[]} as many as take 15.7 MiB */
const aWorldOf = (item) => many(Math.floor((15.7 * MIB) / (JSON.stringify(item(100_000)).length + 1)), item);

/** @param {Caller} call @param {(world: any) => object} changes to the world as it is */
async function importing(call, changes) {
  const world = JSON.parse(await call("world.export"));
  return call("world.import", { ...world, ...changes(world) });
}

/** @param {Caller} call @param {string} url */
async function forkAndExport(call, url) {
  await call("world.fork", { to: "copy" });
  await tenant(url, "copy")("world.export");
}

/** @param {Promise<unknown>} call */
const refused = (call) => assert.rejects(call, /422 .*quota_exceeded/);

/** @param {number} index */
const vehicle = (index) => ({ chassis_number: `${index}`, plate: `${index}`, make: "M", model: "M", year: 1 });

/** @param {any} world @param {object} fields */
const jobIn = (world, fields) => ({
  id: crypto.randomUUID(),
  business_id: world.jobs[0].business_id,
  external_id: crypto.randomUUID(),
  ...fields,
});

const URLS = many(55_000, (index) => `http://i/${index}`);

/** @param {string} url @returns {Promise<void>} once a new watcher has been sent the events that are kept */
async function watchFromTheStart(url) {
  const socket = new WebSocket(`${url.replace("http", "ws")}/t/bench/__sandbox/watch?after=0`);
  await once(socket, "message");
  socket.close();
}

/** @param {Caller} call @param {string} url @param {string[]} images */
async function readingLargeJobs(call, url, images) {
  for (const reference of many(16, String)) await call("repairer.jobs.insert", { ...newJob(reference), images });
  for (const method of ["events.list", "events.wait", "repairer.jobs.list", "desk.jobs.search", "report.get"]) {
    await call(method);
  }
  await watchFromTheStart(url);
  for (const [name, args] of Object.entries({ list_jobs: {}, list_webhooks: {}, get_job: { job: "0" } })) {
    await send(
      `${url}/mcp/bench`,
      {},
      JSON.stringify({ jsonrpc: "2.0", id: 1, method: "tools/call", params: { name, arguments: args } }),
    );
  }
}

/** @type {Record<string, Work>} */
const WORKS = {
  "16 jobs of 55,000 image URLs, and each way to read them and their events": (call, url) =>
    readingLargeJobs(call, url, URLS),
  "the same with 340,000 empty URLs": (call, url) =>
    readingLargeJobs(
      call,
      url,
      many(340_000, () => ""),
    ),
  async "100 open waits for one event of 1 MB"(call) {
    const waits = many(100, (after) => call("events.wait", { after, timeout_ms: 60_000 }));
    await sleep(1000);
    await Promise.all([...waits, call("repairer.jobs.insert", { ...newJob("A"), images: URLS })]);
  },
  async "an import, a fork and an export of a world full of jobs"(call, url) {
    await importing(call, (world) => {
      const [job] = world.jobs;
      const parts = () => many(23, () => ({ ...job.parts[0], id: crypto.randomUUID() }));
      return { jobs: aWorldOf(() => ({ ...job, ...jobIn(world, { parts: parts() }) })) };
    });
    await forkAndExport(call, url);
  },
  async "the same, full of vehicles with no parts"(call, url) {
    await importing(call, () => ({ vehicles: aWorldOf((index) => ({ ...vehicle(index), parts: [] })) }));
    await forkAndExport(call, url);
  },
  async "the same, full of one job's cancelled orders, and `desk.get` of that job"(call, url) {
    const [order] = JSON.parse(await worldOfOrders(call, 1)).procurements;
    const cancelled = { ...order, status: "cancelled", lines: order.lines.slice(0, 1), cancelled_by: "repairer" };
    await importing(call, () => ({ procurements: aWorldOf(() => ({ ...cancelled, id: crypto.randomUUID() })) }));
    await forkAndExport(call, url);
    await call("desk.get");
  },
  "a refused import of 200,000 vehicles": (call) =>
    refused(importing(call, () => ({ vehicles: many(200_000, vehicle) }))),
  async "a refused import of 15 MB that is cut off"(call) {
    const text = JSON.stringify({ format: 1, vehicles: many(200_000, vehicle) });
    await assert.rejects(call("world.import", text.slice(0, -1)), /400 .*ends too early/);
  },
  "a refused import of 100,000 jobs": (call) =>
    refused(importing(call, (world) => ({ jobs: many(100_000, () => jobIn(world, {})) }))),
  "a refused import of one job with five million images": (call) =>
    refused(importing(call, (world) => ({ jobs: [jobIn(world, { images: many(5_000_000, () => "") })] }))),
};

/** @returns {Promise<import("./page.mjs").Result>} */
export async function wasmMemory() {
  const table = [["work", "MiB"]];
  for (const [name, work] of Object.entries(WORKS)) {
    const bytes = await withServers([METERED], async ([{ url }]) => {
      await work(tenant(url, "bench"), url);
      return JSON.parse(await send(`${url}/meter`)).memoryBytes;
    });
    table.push([name, rounded(bytes / MIB)]);
  }
  return { tables: { "The Worker's memory": table } };
}
