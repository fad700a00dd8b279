// Ordinary requests, each through MCP alone and within its number of calls.
import { expect, test } from "vitest";
import { headersOf, INSTALL, REPAIRER, SEEDED, tenant } from "./support/api.js";
import { startConsumer } from "./support/consumer.js";
import { agentIn, connect, JOB } from "./support/mcp.js";
import { ownServer } from "./support/server.js";

const cents = (amount) => Number(amount.replace(".", ""));
const sum = (amounts) => amounts.reduce((total, amount) => total + cents(amount), 0);

async function agentWith(scenario) {
  const world = tenant();
  await world.control("world.reset", { scenario, random_seed: 1 });
  return { world, ...(await agentIn(world)) };
}

test("the seeded job is completed as cheaply as possible", async () => {
  const { world, call, follow, calls } = await agentWith("default");
  const { offers } = await world.ok("repairer.jobs.baskets.latest.get", SEEDED);
  const rivals = [...Map.groupBy(offers, (offer) => offer.part_id).values()];
  const least = rivals.reduce((total, some) => total + Math.min(...some.map((it) => cents(it.unit_price))), 0);

  expect((await follow(await call("get_started", { strategy: "cheapest" }))).job_status).toBe("completed");
  expect(calls).toContain("enable_supplier");
  expect(calls.length).toBeLessThanOrEqual(25);
  expect(cents((await world.ok("repairer.jobs.costs.get", SEEDED)).total)).toBe(least);
});

test("a basket names what it leaves out", async () => {
  const { call } = await agentWith("default");
  await call("add_parts", { ...JOB, parts: [{ name: "Tail lamp" }] });
  const { reason, left_out } = await call("recommend_basket", { ...JOB, strategy: "cheapest", confirmable_only: true });
  expect(reason).toMatch(/leaves out "Grille", .*cheapest comes to 1099.00 in \d day\(s\) for 2 of 7 part/);
  expect(left_out).toHaveLength(5);
  expect(left_out[0]).toMatchObject({ name: "Grille", why: expect.stringContaining("can't yet confirm") });
  expect(left_out[4].candidates).toContain("Tail lamp left");
});

test("a job is opened and ordered with genuine parts only", async () => {
  const { call, calls, follow } = await agentWith("default");
  const { job } = await call("open_repair_job", { plate: "LTR482" });
  const parts = [{ name: "Frt bumper cover" }, { name: "LH headlight" }, { name: "Grille" }];
  await call("add_parts", { job: job.external_id, parts });
  const { orders, left_out, next_call } = await call("recommend_basket", { job: job.id, strategy: "oem_only" });
  const placed = await call(next_call.tool, next_call.arguments);
  expect(calls.length).toBeLessThanOrEqual(6);
  expect(orders).toMatchObject([{ lines: [{ condition: "oem" }, { condition: "oem" }] }]);
  expect(left_out).toMatchObject([{ name: "Grille", why: expect.stringContaining("no genuine") }]);
  expect(placed).toMatchObject({ procurement: { total: "1099.00" }, supplier: "Christchurch Toyota — Parts" });
  // The next calls never slip another condition in.
  expect(await follow(placed)).toMatchObject({ orders: [], left_out: [{ name: "Grille" }] });
});

test("one call fixes a claim number, removes a part and changes another", async () => {
  const { world, call, refusal } = await agentWith("awaiting-confirmation");
  const changes = [
    { part: "grille", remove: true },
    { part: "Front guard left", name: "RH front guard", quantity: 2 },
  ];
  const refused = await refusal("update_job", { ...JOB, parts: [...changes, { part: "Headlamp left", remove: true }] });
  expect(refused.message).toMatch(/cancel_procurement$/);
  expect((await refusal("update_job", { ...JOB, parts: [{ part: "Grill" }] })).message).toContain('"Grille"');

  await call("update_job", { ...JOB, claim_number: "TMI-1", parts: changes });
  expect((await world.ok("repairer.jobs.get", SEEDED)).claim_number).toBe("TMI-1");
  expect((await world.ok("repairer.jobs.parts.list", SEEDED)).items).toHaveLength(5);
  const { offers } = await world.ok("repairer.jobs.baskets.latest.get", SEEDED);
  expect(offers).toContainEqual(expect.objectContaining({ name: "Front guard right", quantity: 2 }));
});

test("the supplier adds freight, and the repairer accepts it", async () => {
  const { world, call } = await agentWith("default");
  const { id: procurement_id } = await world.order();
  await call("confirm_procurement", { procurement_id });
  const { next_call } = await call("correct_invoice", { procurement_id, freight: "35.00" });
  expect((await call(next_call.tool, next_call.arguments)).invoice).toMatchObject({
    status: { type: "reconciled" },
    freight: "35.00",
    total: "1134.00",
  });
});

test("a correction changes only what it names", async () => {
  const { call, refusal } = await agentWith("invoice-dispute");
  const [{ id: procurement_id, lines }] = (await call("get_job", JOB)).procurements;
  const first = await call("correct_invoice", { procurement_id, freight: 20 });
  const change = { part_id: lines[0].part_id, quantity: 2, unit_price: null };
  const { invoice } = await call("correct_invoice", { procurement_id, freight: null, lines: [change] });
  expect(invoice).toMatchObject({ freight: "20.00", lines: [{ ...first.invoice.lines[0], quantity: 2 }, {}] });
  expect(first.invoice.lines[0].unit_price).not.toBe(lines[0].unit_price);
  expect((await refusal("accept_invoice", first.next_call.arguments)).code).toBe("conflict");
});

test("a damaged part goes back for its credit, and its replacement completes the job again", async () => {
  const { call, follow, refusal } = await agentWith("default");
  const damaged = { ...JOB, part: "Headlamp left", reason: "damaged", replace: true };
  expect((await refusal("return_part", damaged)).message).toContain("update_job");
  await follow(await call("get_started"));
  const { next_call } = await call("return_part", damaged);
  const answered = await call(next_call.tool, next_call.arguments);
  expect(answered.return.credit).toEqual({ total: "610.00", tax: "79.57", currency_code: "NZD" });
  expect((await follow(answered)).job_status).toBe("completed");
});

test("a part that is partly held can't be removed, and the way out is a tool", async () => {
  const { call, follow, refusal } = await agentWith("default");
  const change = (fields) => ({ ...JOB, parts: [{ part: "Headlamp left", ...fields }] });
  await call("update_job", change({ quantity: 2 }));
  await follow(await call("get_started"));
  const damaged = { ...JOB, part: "Headlamp left", quantity: 1, reason: "damaged", replace: true };
  const { next_call } = await call("return_part", damaged);
  await call(next_call.tool, next_call.arguments);
  expect((await refusal("update_job", change({ remove: true }))).message).toContain("quantity to 1 with update_job");
  expect((await call("update_job", change({ quantity: 1 }))).next_step).toContain("completed");
});

test("one call says what waits and what is owed in a busy shop, by name", async () => {
  const { world, call } = await agentWith("busy-shop");
  const { waiting_on_suppliers, owed, owed_by_supplier } = await call("get_overview");
  const { items } = await world.ok("repairer.procurements.list", { page: { limit: 200 } });
  const inState = (type) => items.filter(({ status }) => status.type === type);
  const invoices = await Promise.all(
    inState("order_confirmed").map(({ id }) => world.ok("repairer.invoices.get", { procurement_id: id })),
  );
  expect(waiting_on_suppliers.items.map((it) => it.procurement_id)).toEqual(
    inState("order_requested").map((it) => it.id),
  );
  expect(waiting_on_suppliers.items[0]).toMatchObject({
    job: expect.stringMatching(/^CCC-/),
    supplier: expect.stringMatching(/Toyota|Kea|Braided/),
  });
  expect(cents(owed.total)).toBe(sum(invoices.map((it) => it.total)));
  expect(sum([owed.reconciled, owed.issued, owed.disputed])).toBe(cents(owed.total));
  expect(sum(owed_by_supplier.map((it) => it.total))).toBe(cents(owed.total));
});

test("a developer's agent reads a failed call, sets a fault, gets the report and moves the clock", async () => {
  const { world, call, refusal } = await agentWith("default");
  await world.post("/api/2026-01/businesses.list", {}, { ...headersOf(REPAIRER), authorization: REPAIRER.api_key });
  await world.ok("businesses.list");
  await refusal("get_job", { job: "nope" });
  expect((await call("list_requests")).items).toMatchObject([{ status: 401, hint: expect.stringContaining("Bearer") }]);

  await call("set_fault", { effect: "rate_limit", times: 100 });
  await refusal("set_fault", { effect: "delay", clear: true });
  expect((await world.call("businesses.list")).status).toBe(429);
  await call("set_fault", { effect: "lost_response", method: "repairer.jobs.parts.insert", clear: true });
  const add = () => world.call("repairer.jobs.parts.insert", { ...SEEDED, parts: [{ name: "Radiator" }] });
  expect([(await add()).status, (await add()).status]).toEqual([503, 200]);
  expect((await call("get_report")).findings[0].rule).toBe("duplicate_after_lost_response");

  await call("advance_clock", { seconds: 901 });
  expect((await world.call("integrations.insert", INSTALL)).hint).toContain("expired");
});

test("the supplier declines an order and rejects a return, and the repairer sees each reason", async () => {
  const { world, call, refusal, follow } = await agentWith("default");
  const { id: procurement_id } = await world.order();
  await call("decline_procurement", { procurement_id, reason: "Account on hold" });
  expect(await world.ok("repairer.procurements.get", { id: procurement_id })).toMatchObject({
    cancelled_by: "supplier",
    cancel_reason: "Account on hold",
  });
  expect((await refusal("decline_procurement", { procurement_id })).message).toContain("call get_procurement");

  await follow(await call("get_started"));
  await call("return_part", { ...JOB, part: "Grille", reason: "not_needed" });
  const { count, items } = (await call("get_overview")).waiting_returns;
  expect([count, items[0]]).toMatchObject([1, { ...JOB, parts: ["Grille"], reason: "not_needed" }]);
  const answer = { return_id: items[0].return_id, reject_reason: "It was painted" };
  expect((await call("answer_return", answer)).return).toMatchObject({
    status: { type: "rejected" },
    reject_reason: "It was painted",
  });
  expect((await refusal("answer_return", answer)).message).toContain("call get_job");
  expect((await call("get_overview")).waiting_returns.count).toBe(0);
});

test("the supplier drops one line and back-orders another, which the overview shows", async () => {
  const { world, call, refusal } = await agentWith("default");
  const { id: procurement_id } = await world.order();
  const lamp = { procurement_id, part: "headlamp left" };
  expect((await refusal("report_shortage", lamp)).message).toContain("either drop, or expected_at");
  expect((await refusal("report_shortage", { ...lamp, expected_at: "6/5" })).message).toContain("such as 2026-03-16");
  await call("report_shortage", { procurement_id, part: "Front bumper cover", drop: true });
  const { procurement } = await call("report_shortage", { ...lamp, expected_at: "2099-05-06" });
  expect(procurement).toMatchObject({ total: "610.00", dropped_lines: [{ name: "Front bumper cover" }] });
  expect((await call("get_overview")).back_orders).toMatchObject({
    count: 1,
    items: [{ ...JOB, procurement_id, part: "Headlamp left", expected_at: "2099-05-06T00:00:00.000Z" }],
  });
  await call("confirm_procurement", { procurement_id });
  expect((await refusal("report_shortage", { ...lamp, drop: true })).message).toContain("return_part");
  await call("report_shortage", { ...lamp, expected_at: "" });
  expect((await call("get_overview")).back_orders.count).toBe(0);
});

test("one call finds a job by its claim number, plate or reference", async () => {
  const { world, call } = await agentWith("busy-shop");
  const data = { claim_number: "AMI-555123", vehicle: { plate: "ZZZ999" } };
  const { id } = await world.openJob("RO 77/B", data);
  for (const query of ["claim ami555123", "zzz 999", "ro 77/b"])
    expect((await call("list_jobs", { query })).jobs[0], query).toMatchObject({ id, claim_number: "AMI-555123" });
  expect((await call("list_jobs", { query: "nothing like it" })).jobs).toEqual([]);
  const seen = new Set();
  for (let page = { next_cursor: "" }; page.next_cursor !== null; page.jobs.forEach((job) => seen.add(job.id)))
    page = await call("list_jobs", { query: "CCC", cursor: page.next_cursor });
  expect(seen.size).toBe(100);
});

test("an agent sees why a webhook failed, and sends it again", async () => {
  const { world, call, refusal } = await agentWith("default");
  const [broken, mended] = [await startConsumer(() => 401), await startConsumer()];
  await world.control("clock.freeze", { frozen: true });
  await world.openJob();
  const [unsent] = (await call("list_webhooks", { all: true })).items;
  expect(unsent).toMatchObject({ why: "nobody was subscribed", url: null });
  const event = { event_id: unsent.event_id };
  expect((await refusal("resend_webhook", event)).message).toContain("add the consumer's URL");
  expect((await refusal("resend_webhook", { ...event, url: "ftp://localhost" })).code).toBe("bad_request");
  expect((await refusal("resend_webhook", { event_id: crypto.randomUUID() })).message).toContain("list_webhooks");

  await call("resend_webhook", { ...event, url: broken.url });
  await expect
    .poll(() => call("list_webhooks"))
    .toMatchObject({
      items: [{ why: "HTTP 401", url: broken.url }],
      next_call: { tool: "resend_webhook", arguments: event },
    });
  expect(JSON.stringify((await call("get_report")).findings)).toMatch(/verifies events\. To test that, call set_fault/);
  const { next_call } = await call("resend_webhook", { ...event, url: mended.url });
  await expect
    .poll(() => call(next_call.tool, next_call.arguments))
    .toMatchObject({ items: [{ status: "delivered" }] });
  expect(mended.received.map((it) => it.event.id)).toEqual([event.event_id]);
});

test("on a hard day, the next calls end only at a completed job or at parts that need a decision", async () => {
  const { world, call, follow } = await agentWith("hard-day");
  await world.control("clock.freeze", { frozen: true });
  const endings = [];
  for (const { id } of (await call("list_jobs")).jobs) {
    const { left_out = [] } = await follow(await call("get_job", { job: id }));
    const { status } = await world.ok("repairer.jobs.get", { identity: { id } });
    endings.push(left_out.length > 0 ? "a decision" : status.type);
  }
  expect(new Set(endings)).toEqual(new Set(["completed", "a decision"]));
});

test("in a public base world the next calls keep to what is allowed there", async () => {
  const server = await ownServer({ variables: { SANDBOX_MODE: "public" } });
  const { call, follow } = await connect(`${server.url}/mcp`);
  expect((await follow(await call("get_started", { strategy: "cheapest" }))).next_step).toContain("/mcp/<any name>");
});
