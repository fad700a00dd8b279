import { expect, test } from "vitest";
import { SEEDED, statusCounts, tenant, times } from "./support/api.js";

test("the seeded job goes to a reconciled invoice of 1099.00 NZD", async () => {
  const world = tenant();
  expect(await world.ok("repairer.jobs.get", SEEDED)).toMatchObject({
    status: { type: "draft" },
    vehicle: { plate: "LTR482", make: "Toyota", model: "Corolla", year: 2019 },
  });
  const basket = await world.call("repairer.jobs.baskets.latest.get", SEEDED);
  expect(basket.body.suppliers).toHaveLength(3);
  expect(basket.text).not.toMatch(/currency/);

  const order = await world.order();
  expect(order).toMatchObject({ status: { type: "order_requested" }, total: "1099.00", currency_code: "NZD" });
  expect(order.lines.map((line) => line.unit_price)).toEqual(["489.00", "610.00"]);
  expect((await world.ok("supplier.procurements.confirm", { id: order.id })).status).toEqual({
    type: "order_confirmed",
  });
  expect(await world.ok("repairer.invoices.reconcile", { procurement_id: order.id })).toMatchObject({
    status: { type: "reconciled" },
    lines: order.lines,
    freight: "0.00",
    total: "1099.00",
    tax: "143.35",
    currency_code: "NZD",
    discrepancies: [],
  });
  expect((await world.ok("repairer.jobs.get", SEEDED)).status).toEqual({ type: "ordering" });
});

test("a new job on a Japanese import goes to completed", async () => {
  const world = tenant();
  const { vehicles } = await world.ok("tier1.prepare", {
    identifiers: [{ plate: "none" }, { chassis_number: "nhp10 6731542" }],
  });
  expect(vehicles).toMatchObject([null, { model: "Aqua" }]);
  const { id } = await world.ok("repairer.jobs.insert", {
    identity: { external: "AQUA-1" },
    data: { vehicle: { plate: vehicles[1].plate } },
  });
  const job = { identity: { id } };
  await world.ok("repairer.jobs.parts.insert", {
    ...job,
    parts: [{ name: "Hood" }, { name: "RH fog light", quantity: 2 }],
  });
  expect(await world.lifecycle(job)).toMatchObject({ status: { type: "reconciled" }, total: "991.00" });
  expect((await world.ok("repairer.jobs.get", job)).status).toEqual({ type: "completed" });
});

test("a disputed invoice is corrected and then reconciled", async () => {
  const world = tenant();
  const { id, lines } = await world.order();
  const [bumper, lamp] = lines.map((line) => line.part_id);
  const invoice = { procurement_id: id };
  await world.ok("supplier.procurements.confirm", { id });
  await world.ok("supplier.invoices.update", {
    ...invoice,
    freight: 25,
    lines: [
      { part_id: bumper, unit_price: "529" },
      { part_id: lamp, quantity: 2 },
    ],
  });
  const disputed = await world.ok("repairer.invoices.reconcile", invoice);
  expect(disputed).toMatchObject({ status: { type: "disputed" }, total: "1774.00" });
  expect(disputed.discrepancies).toEqual([
    { kind: "price", part_id: bumper, ordered: "489.00", invoiced: "529.00" },
    { kind: "quantity", part_id: lamp, ordered: "1", invoiced: "2" },
    { kind: "freight", ordered: "0.00", invoiced: "25.00" },
  ]);
  await world.ok("supplier.invoices.update", { ...invoice, freight: "0.00", lines });
  expect(await world.ok("repairer.invoices.reconcile", invoice)).toMatchObject({
    status: { type: "reconciled" },
    total: "1099.00",
  });
});

test("of 50 orders of one part at once, and of 50 confirmations, one succeeds", async () => {
  const world = tenant();
  const offer_ids = (await world.toyotaOffers()).slice(0, 1);
  const orders = await times(50, () => world.call("repairer.procurements.insert", { ...SEEDED, offer_ids }));
  expect(statusCounts(orders)).toEqual({ 200: 1, 422: 49 });
  const { items } = await world.ok("repairer.procurements.list");
  expect(items).toHaveLength(1);
  expect(statusCounts(await times(50, () => world.call("supplier.procurements.confirm", { id: items[0].id })))).toEqual(
    { 200: 1, 422: 49 },
  );
});
