import { expect, test } from "vitest";
import { REPAIRER, SUPPLIER, tenant } from "./support/api.js";

test("a job with a typo, short stock, freight and returns reaches completed", async () => {
  const world = tenant();
  const { ok, call } = world;
  const job = { identity: { id: (await world.openJob("RAV4-1", { vehicle: { plate: "QCT639" } })).id } };
  const status = async () => (await ok("repairer.jobs.get", job)).status.type;
  const names = ["Front Bar", "Headlamp", "BONNET ASSY", "Cup holder"];
  const { items } = await ok("repairer.jobs.parts.insert", { ...job, parts: names.map((name) => ({ name })) });
  const [bumper, lamp, bonnet, holder] = items.map(({ id }) => ({ part_id: id }));

  const { unmatched } = await ok("repairer.jobs.baskets.latest.get", job);
  expect(unmatched).toMatchObject([
    { ...lamp, reason: "ambiguous" },
    { ...holder, reason: "unknown_part" },
  ]);
  await ok("repairer.jobs.parts.update", { ...job, ...lamp, ...unmatched[0].candidates[0] });
  await ok("repairer.jobs.parts.delete", { ...job, ...holder });

  const { id } = await world.order(job);
  expect((await call("repairer.jobs.parts.delete", { ...job, ...lamp })).hint).toContain("procurements.cancel");
  const expected_at = "2031-05-06T00:00:00.000Z";
  const lines = [
    { ...bonnet, available: false },
    { ...lamp, expected_at },
  ];
  expect(await ok("supplier.procurements.update", { id, lines })).toMatchObject({
    lines: [bumper, { ...lamp, expected_at }],
    dropped_lines: [bonnet],
  });
  await ok("repairer.jobs.parts.delete", { ...job, ...bonnet });

  const order = { procurement_id: id };
  const agreed = await ok("supplier.procurements.confirm", { id });
  const { total } = await ok("supplier.invoices.update", { ...order, freight: "19.99" });
  expect((await call("repairer.invoices.accept", { ...order, total: agreed.total })).status).toBe(409);
  expect(await ok("repairer.invoices.accept", { ...order, total })).toMatchObject({
    status: { type: "reconciled" },
    discrepancies: [{ kind: "freight", invoiced: "19.99" }],
  });
  expect(await status()).toBe("completed");

  const unwanted = await ok("repairer.returns.insert", { ...order, lines: [bumper], reason: "not_needed" });
  await ok("supplier.returns.reject", { id: unwanted.id, reason: "Painted" });
  expect((await ok("repairer.returns.get", { id: unwanted.id })).reject_reason).toBe("Painted");
  const broken = await ok("repairer.returns.insert", { ...order, lines: [lamp], reason: "damaged", replace: true });
  expect(await status()).toBe("ordering");
  expect((await ok("supplier.returns.list", { status: "requested" })).items).toEqual([broken]);
  const accepted = await ok("supplier.returns.accept", { id: broken.id, restocking_fee: "0.35" });
  expect(await ok("supplier.returns.get", { id: broken.id })).toEqual(accepted);
  expect((await ok("repairer.returns.list", job)).items).toHaveLength(2);
  await world.lifecycle(job);
  expect(await status()).toBe("completed");

  // The lamp was bought twice and credited once, so only the fee is extra.
  const cents = (amount) => BigInt(amount.replace(".", ""));
  const costs = await ok("repairer.jobs.costs.get", job);
  expect(cents(costs.total)).toBe(cents(total) + 35n);
  expect(costs.credited).toBe(accepted.credit.total);

  const eventsOf = async (side) => (await world.events(side)).map(({ event_type }) => event_type);
  const bought = ["procurement.order_requested", "procurement.order_confirmed"];
  const events = [
    "job.inserted",
    ...bought.toSpliced(1, 0, "procurement.updated"),
    "invoice.updated",
    "invoice.reconciled",
    "job.completed",
    "return.requested",
    "return.rejected",
    "return.requested",
    "return.accepted",
    ...bought,
    "invoice.reconciled",
    "job.completed",
  ];
  expect(await eventsOf(REPAIRER)).toEqual(events);
  expect(await eventsOf(SUPPLIER)).toEqual(events.filter((type) => !type.startsWith("job.")));
});

test("hard-day starts in the middle of it all, and its suppliers answer as the clock moves", async () => {
  const world = tenant();
  await world.control("world.reset", { scenario: "hard-day", random_seed: "wire" });
  await world.control("clock.freeze", { frozen: true });
  const waiting = async () => ({
    orders: (await world.ok("supplier.procurements.list", { status: "order_requested" })).items.length,
    returns: (await world.ok("supplier.returns.list", { status: "requested" })).items.length,
    quotes: (await world.ok("repairer.jobs.baskets.latest.get", { identity: { external: "CCC-2026-04910" } }))
      .pending_suppliers.length,
  });
  expect(await waiting()).toEqual({ orders: 1, returns: 1, quotes: 3 });
  await world.control("clock.advance", { seconds: 60 });
  await expect.poll(waiting).toEqual({ orders: 0, returns: 0, quotes: 0 });
});
