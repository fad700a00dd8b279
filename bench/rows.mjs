// What Cloudflare would count.
import { setTimeout as sleep } from "node:timers/promises";
import { rounded } from "./figures.mjs";
import { fullWorld, newJob, SEEDED, send, tenant } from "./http.mjs";
import { METERED, withServers } from "./servers.mjs";

/** @typedef {import("./http.mjs").Caller} Caller */

const JOURNAL_FLUSH_MS = 2500;
/** Of requests, and of rows written. */
const FREE_A_DAY = 100_000;
/** 13,000 GB-s, of which an object takes 128 MB each second. */
const FREE_SECONDS_A_DAY = 13_000 / 0.128;

/** @param {Caller} call */
async function quickstart(call) {
  await call("integrations.insert", {
    client_id: "partly_client_demo",
    client_secret: "secret_demo_8f3a",
    access_code: "ac_demo_valid_15m",
  });
  await call("repairer.jobs.get", SEEDED);
  /** @type {{ offers: { id: string, condition: string }[] }} */
  const { offers } = JSON.parse(await call("repairer.jobs.baskets.latest.get", SEEDED));
  const offer_ids = offers.filter((offer) => offer.condition === "oem").map((offer) => offer.id);
  const { id } = JSON.parse(await call("repairer.procurements.insert", { ...SEEDED, offer_ids }));
  await call("supplier.procurements.confirm", { id });
  await call("repairer.invoices.reconcile", { procurement_id: id });
}

/** @param {Caller} call */
async function readForTenSeconds(call) {
  const start = performance.now();
  for (let count = 1; count <= 1000; count++) {
    await call("repairer.jobs.get", SEEDED);
    await sleep(Math.max(0, start + count * 10 - performance.now()));
  }
}

/** @param {Caller} call */
async function waitOneSecond(call) {
  const waiting = call("events.wait", { event_type: "job.inserted", timeout_ms: 120_000 });
  await sleep(1000);
  await Promise.all([call("repairer.jobs.insert", newJob("AWAITED")), waiting]);
}

/** It waits until the server stops. @param {Caller} call */
async function getNoAnswer(call) {
  await call("faults.insert", { method: "businesses.list", effect: { type: "no_answer" }, times: 1 });
  call("businesses.list").catch(() => {});
}

/** @param {string} url @returns {Promise<Record<"rowsWritten" | "rowsRead" | "alarmsRun" | "awakeMillis", number>>} */
async function readMeter(url) {
  await sleep(JOURNAL_FLUSH_MS);
  return JSON.parse(await send(`${url}/meter`));
}

/** @returns {Promise<import("./page.mjs").Result>} */
export function rows() {
  return withServers([METERED], async ([{ url }]) => {
    const large = await (await fullWorld(url))("world.export");
    /** One tenant does these in order. @type {Record<string, (call: Caller) => Promise<unknown>>} */
    const steps = {
      "the quickstart's lifecycle in a new tenant": quickstart,
      "a reset after that lifecycle": (call) => call("world.reset"),
      "1,000 reads spread over ten seconds": readForTenSeconds,
      "a wait for an event, which a write ends after a second": waitOneSecond,
      "setting `no_answer`, and a call that meets it": getNoAnswer,
      "a reset to `busy-shop`": (call) => call("world.reset", { scenario: "busy-shop" }),
      "a reset to `busy-shop` again": (call) => call("world.reset", { scenario: "busy-shop" }),
      "an import of 5,000 jobs": (call) => call("world.import", large),
      "the same import again": (call) => call("world.import", large),
      "a reset after that import": (call) => call("world.reset"),
    };
    const call = tenant(url);
    const table = [["work", "requests", "rows written", "rows read", "seconds awake", "times in a free day"]];
    await readMeter(url);
    for (const [name, work] of Object.entries(steps)) {
      let calls = 0;
      await work((method, body) => {
        calls++;
        return call(method, body);
      });
      const { rowsWritten, rowsRead, alarmsRun, awakeMillis } = await readMeter(url);
      const requests = calls + alarmsRun;
      const seconds = awakeMillis / 1000;
      const timesADay = Math.min(FREE_A_DAY / Math.max(requests, rowsWritten), FREE_SECONDS_A_DAY / seconds);
      const counts = [requests, rowsWritten, rowsRead].map((count) => count.toLocaleString("en"));
      table.push([name, ...counts, rounded(seconds), Math.floor(timesADay).toLocaleString("en")]);
    }
    return { tables: { "Cost on Cloudflare": table } };
  });
}
