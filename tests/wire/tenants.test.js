import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { INSTALL, SEEDED, sleep, tenant, url } from "./support/api.js";
import { scratchFolder } from "./support/processes.js";
import { ownServer } from "./support/server.js";

const asHeader = (name) => Buffer.from(name).toString("latin1");
const NEW_JOB = { identity: { external: "only-here" } };

test("nothing of one tenant shows in another", async () => {
  const [one, other] = [tenant(), tenant()];
  const minted = await one.ok("integrations.insert", INSTALL);
  await one.ok("repairer.jobs.insert", NEW_JOB);
  const { procurement_id } = await one.lifecycle();
  expect((await other.call("businesses.list", {}, minted)).status).toBe(401);
  expect((await other.call("repairer.jobs.get", NEW_JOB)).status).toBe(404);
  expect((await other.call("repairer.invoices.get", { procurement_id })).status).toBe(404);
  expect((await other.ok("repairer.jobs.get", SEEDED)).status.type).toBe("draft");
  expect(await other.ok("integrations.insert", INSTALL)).not.toEqual(minted);
});

test("each name is a world of its own, by header or by prefix", async () => {
  const names = [
    "",
    "base",
    "default",
    "Ana",
    "ana",
    "CORP\\ana",
    "CORP/ana",
    "CORP%2Fana",
    "a b",
    "é",
    "e\u0301",
    "Ã©",
    "...",
    "ō".repeat(64),
  ];
  for (const name of names) await tenant(url, asHeader(name)).ok("repairer.jobs.insert", NEW_JOB);
  for (const name of names.slice(1)) {
    expect(
      (await tenant(`${url}/t/${encodeURIComponent(name)}`, "").call("repairer.jobs.insert", NEW_JOB)).status,
      name,
    ).toBe(409);
  }
});

test("unusable names are refused", async () => {
  const worlds = [".", "..", "x".repeat(129), "caf\xe9"].map((name) => tenant(url, name));
  for (const world of [...worlds, tenant(`${url}/t/%ff`, ""), tenant(`${url}/t/one`, "two")]) {
    expect((await world.call("businesses.list")).body, world.name).toEqual({
      type: "bad_request",
      message: expect.stringMatching(/tenant/),
    });
  }
  await tenant(`${url}/t/same`, "same").ok("businesses.list");
});

test("reads keep a world alive, and silence deletes it without a visitor", async () => {
  const data = scratchFolder();
  const world = tenant((await ownServer({ data, variables: { IDLE_SECONDS: 4 } })).url);
  const minted = await world.ok("integrations.insert", INSTALL);
  const isOnDisk = () =>
    readdirSync(data, { recursive: true }).some(
      (file) => /\.sqlite(-wal)?$/.test(file) && readFileSync(join(data, file)).includes(minted.api_key),
    );
  for (let read = 0; read < 12; read++) {
    await sleep(500);
    await world.ok("businesses.list", {}, minted);
  }
  expect(isOnDisk()).toBe(true);
  await expect.poll(isOnDisk).toBe(false);
  expect((await world.call("businesses.list", {}, minted)).status).toBe(401);
  await world.ok("integrations.insert", INSTALL);
});

test("a restart keeps a live world", async () => {
  const data = scratchFolder();
  const first = await ownServer({ data });
  const minted = await tenant(first.url, "kept").ok("integrations.insert", INSTALL);
  const invoice = await tenant(first.url, "kept").lifecycle();
  await first.stop();
  const world = tenant((await ownServer({ data })).url, "kept");
  expect(await world.ok("repairer.invoices.get", { procurement_id: invoice.procurement_id }, minted)).toEqual(invoice);
  expect((await world.call("integrations.insert", INSTALL)).status).toBe(401);
});
