// What an earlier release stored opens whole. tests/formats/README.md says what each sample holds.
import { cpSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { headersOf, INSTALL, REPAIRER, tenant } from "./support/api.js";
import { readPage } from "./support/pages.js";
import { root, scratchFolder } from "./support/processes.js";
import { ownServer } from "./support/server.js";

/** Lists read the index, which formats 1 to 3 lack. An observer meets none of a sample's faults. */
async function expectListsOf(world, { jobs, procurements, returns = [] }) {
  const observer = { ...headersOf(REPAIRER), "x-partifact-observer": "1" };
  const idsOf = (items) => items.map(({ id }) => id);
  const expectList = async (name, filter, items) => {
    const { body } = await world.post(`/api/2026-01/repairer.${name}.list`, filter, observer);
    expect(idsOf(body.items), `${name} ${JSON.stringify(filter)}`).toEqual(idsOf(items));
  };
  await expectList("jobs", {}, jobs);
  for (const [name, records] of Object.entries({ procurements, returns })) {
    for (const { job_id, status } of records) {
      await expectList(
        name,
        { identity: { id: job_id } },
        records.filter((it) => it.job_id === job_id),
      );
      await expectList(
        name,
        { status },
        records.filter((it) => it.status === status),
      );
    }
  }
}

/** Serves a copy of a sample's data folder, and checks that it holds what the sample says. */
async function openWhole(format) {
  const data = scratchFolder();
  cpSync(join(root, `tests/formats/${format}/data`), data, { recursive: true });
  const world = tenant((await ownServer({ data })).url, `format ${format}`);
  const { format: _, ...exported } = JSON.parse(readPage(`tests/formats/${format}/export.json`));
  expect(await world.control("world.export")).toMatchObject(exported);
  for (const [method, response] of Object.entries(JSON.parse(readPage(`tests/formats/${format}/history.json`)))) {
    expect(await world.control(method), method).toMatchObject(response);
  }
  await expectListsOf(world, exported);
  return { world, exported };
}

test("a Durable Object of format 1 opens whole, and goes on working", async () => {
  const { world, exported } = await openWhole(1);
  expect((await world.call("integrations.insert", INSTALL)).status).toBe(401);
  expect(
    (
      await world.post(
        "/api/2026-01/repairer.jobs.get",
        { identity: { external: "Ōtautahi-1" } },
        headersOf(exported.credentials[2]),
      )
    ).status,
  ).toBe(200);
  await world.control("clock.advance", { seconds: 3600 });
  const { items } = await world.ok("repairer.procurements.list");
  expect(items.map(({ status }) => status.type)).toEqual([
    "order_confirmed",
    "cancelled",
    "order_confirmed",
    "order_confirmed",
  ]);
});

test("a Durable Object of format 2 opens whole, and goes on working", async () => {
  const { world, exported } = await openWhole(2);
  const { client_id, client_secret } = exported.clients.at(-1);
  const { access_code } = exported.access_codes.at(-1);
  const pair = await world.ok("integrations.insert", { client_id, client_secret, access_code });
  expect((await world.ok("businesses.list", {}, pair)).items[0].name).toBe("Kea Aftermarket Panels");
  await world.control("clock.advance", { seconds: 3600 });
  const { items } = await world.ok("repairer.returns.list");
  expect(items.map(({ status }) => status.type === "requested")).toEqual([false, false, false]);
});

test("a Durable Object of format 3 opens whole, and its faults go on", async () => {
  const { world } = await openWhole(3);
  expect((await world.call("supplier.procurements.list")).status).toBe(401);
  await world.control("clock.advance", { seconds: 60 });
  const { items } = await world.ok("repairer.procurements.list", { identity: { external: "DEEP-1" } });
  expect(items).toMatchObject([{ cancelled_by: "supplier" }]);
});

test("a Durable Object of format 4 opens whole, and keeps its quotes, revisions and ids", async () => {
  const { world, exported } = await openWhole(4);
  const basket = await world.ok("repairer.jobs.baskets.latest.get", { identity: { external: "SHORT-1" } });
  expect([basket.offers[0].quantity, basket.pending_suppliers]).toEqual([1, []]);
  const { id: procurement_id } = exported.procurements.at(-1);
  expect((await world.ok("repairer.invoices.get", { procurement_id })).revision).toBe(2);
  const { id } = await world.ok("repairer.jobs.insert", { identity: { external: "new" } });
  expect(JSON.stringify(exported)).not.toContain(id);
});
