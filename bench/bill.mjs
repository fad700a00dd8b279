// What Cloudflare would count.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import { root } from "../scripts/lib/shell.mjs";
import { printTable } from "./figures.mjs";
import { SEEDED, send, tenant } from "./http.mjs";
import { METERED, withServers } from "./servers.mjs";

const JOURNAL_FLUSH_MS = 2500;

/** @param {import("./http.mjs").Caller} call */
async function quickstart(call) {
  await call("integrations.insert", { client_id: "partly_client_demo", client_secret: "secret_demo_8f3a", access_code: "ac_demo_valid_15m" });
  await call("repairer.jobs.get", SEEDED);
  /** @type {{ offers: { id: string, condition: string }[] }} */
  const { offers } = JSON.parse(await call("repairer.jobs.baskets.latest.get", SEEDED));
  const offer_ids = offers.filter((offer) => offer.condition === "oem").map((offer) => offer.id);
  const { id } = JSON.parse(await call("repairer.procurements.insert", { ...SEEDED, offer_ids }));
  await call("supplier.procurements.confirm", { id });
  await call("repairer.invoices.reconcile", { procurement_id: id });
}

/** @param {import("./http.mjs").Caller} call */
async function readForAMinute(call) {
  const start = performance.now();
  for (let count = 1; count <= 1000; count++) {
    await call("repairer.jobs.get", SEEDED);
    await sleep(Math.max(0, start + count * 60 - performance.now()));
  }
}

export async function bill() {
  await withServers([METERED], async ([{ url }]) => {
    const call = tenant(url);
    const readMeter = async () => (await sleep(JOURNAL_FLUSH_MS), JSON.parse(await send(`${url}/meter`)));
    const rows = [["work", "requests", "rows written", "rows read"]];
    await readMeter();
    for (const [name, work] of Object.entries({ "the quickstart's lifecycle in a new tenant": quickstart, "1,000 reads spread over a minute": readForAMinute })) {
      let requests = 0;
      await work((...args) => (requests++, call(...args)));
      const { rowsWritten, rowsRead, alarmsRun } = await readMeter();
      rows.push([name, requests + alarmsRun, rowsWritten, rowsRead]);
    }
    printTable(rows);
  });
  const bundle = Buffer.concat(["index.js", "index.wasm"].map((file) => readFileSync(join(root, "build", file))));
  console.log(`The bundle is ${(gzipSync(bundle).length / 1e6).toFixed(2)} MB gzipped.\n`);
}
