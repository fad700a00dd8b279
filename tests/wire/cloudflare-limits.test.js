// The Worker keeps within what Cloudflare's free plan allows, which workerd alone doesn't enforce.
import { expect, onTestFinished, test } from "vitest";
import { wranglerSetting } from "../../scripts/lib/workerd.mjs";
import { REPAIRER, statusCounts, SUPPLIER, tenant, times } from "./support/api.js";
import { startBreakable } from "./support/breakable.js";
import { startConsumer } from "./support/consumer.js";
import { readPage } from "./support/pages.js";
import { freePort, launch, scratchFolder } from "./support/processes.js";

const ORDERS = 40;
/** An order is a new job for the repairer, and a request for both sides. */
const DELIVERIES = ORDERS * 3;

/** Holds each delivery for a moment, and notes how many it held at once. */
async function startSlowConsumer() {
  const held = { now: 0, most: 0 };
  const consumer = await startConsumer((_delivery, _count, response) => {
    held.now++;
    held.most = Math.max(held.most, held.now);
    setTimeout(() => {
      held.now--;
      response.end();
    }, 30);
  });
  return { ...consumer, held };
}

/** One call makes all the deliveries due. The tenant gets no other, which would bring a new allowance. */
async function deliverInOneJump(world, consumer) {
  await world.control("clock.freeze", { frozen: true });
  for (const side of [REPAIRER, SUPPLIER]) await world.subscribe(side, consumer.url);
  await world.control("autopilot.set", { repairer: { orders_every_seconds: 60, times: ORDERS } });
  await world.control("clock.advance", { seconds: 60 * ORDERS });
  await expect.poll(() => consumer.received.length).toBe(DELIVERIES);
}

async function expectOneAttemptEach(world, consumer) {
  await expect.poll(async () => (await world.control("world.get")).counts.pending_events).toBe(0);
  const { items } = await world.control("events.list", { page: { limit: 200 } });
  expect(items.map(({ attempts }) => attempts.map(({ status }) => status))).toEqual(
    Array.from({ length: DELIVERIES }, () => [200]),
  );
  expect(consumer.received.map(({ event }) => event.id).toSorted()).toEqual(items.map(({ id }) => id).toSorted());
}

test("a webhook may reach another Worker of the same account", () => {
  expect(wranglerSetting("compatibility_flags")).toContain("global_fetch_strictly_public");
});

test("a clock jump's deliveries keep within 6 connections and 50 subrequests, and go on from the alarm", async () => {
  const { world, invocations } = await startBreakable();
  const consumer = await startSlowConsumer();
  await deliverInOneJump(world, consumer);

  const sending = (await invocations()).filter(({ subrequests }) => subrequests > 0);
  expect(sending.reduce((sum, { subrequests }) => sum + subrequests, 0)).toBe(DELIVERIES);
  expect(sending.filter(({ subrequests }) => subrequests > 50)).toEqual([]);
  expect(sending.at(-1).kind).toBe("alarm");
  expect(consumer.held.most).toBeLessThanOrEqual(6);
  await expectOneAttemptEach(world, consumer);
});

test("a delivery that the runtime refuses to send costs no attempt", async () => {
  const { world, breakWith, invocations } = await startBreakable();
  const consumer = await startSlowConsumer();
  await breakWith({ thing: "fetch", message: "Too many subrequests.", after: 25 });
  await deliverInOneJump(world, consumer);

  expect((await invocations()).some(({ subrequests }) => subrequests > 25)).toBe(true);
  await expectOneAttemptEach(world, consumer);
});

test(
  "on wrangler dev in public mode, an address gets about 300 new tenants a minute, forks included",
  { timeout: 300_000 },
  async () => {
    expect(readPage("wrangler.toml")).toContain(
      `limit = ${readPage("src/limits.rs").match(/NEW_TENANTS_A_MINUTE: usize = (\d+)/)[1]}, period = 60`,
    );
    const port = await freePort();
    const flags = [
      "--port",
      port,
      "--inspector-port",
      await freePort(),
      "--persist-to",
      scratchFolder(),
      "--var",
      "SANDBOX_MODE:public",
    ];
    const server = launch("wrangler", ["dev", ...flags]);
    onTestFinished(() => server.stop());
    await server.printed(/Ready on/);
    const [base, from] = [`http://localhost:${port}`, (address) => ({ "cf-connecting-ip": address })];
    const old = tenant(base);
    expect(statusCounts(await times(20, () => old.tryControl("world.get")))).toEqual({ 200: 20 });

    // A fork that finds its target in use counts too, and is quicker than seeding. The count may start again on the way.
    const fork = () => old.post("/__sandbox/world.fork", { to: old.name }, from("192.0.2.1"));
    let [admitted, fresh, refusal] = [0];
    do {
      const answers = await times(25, fork);
      admitted += statusCounts(answers)[409] ?? 0;
      if (!answers.some(({ hint }) => hint.includes("new tenants"))) continue;
      fresh = tenant(base);
      refusal = await fresh.post("/__sandbox/world.get", {}, from("192.0.2.1"));
    } while (refusal?.status !== 429);
    expect(admitted).toBeGreaterThanOrEqual(300);
    expect([refusal.body.type, refusal.headers.get("retry-after")]).toEqual(["rate_limited", "60"]);
    expect((await fresh.post("/__sandbox/world.get", {}, { "x-partifact-observer": "1" })).body.expires_at).toBeNull();
    expect((await fresh.post("/__sandbox/world.get", {}, from("192.0.2.2"))).status).toBe(200);
    expect((await fresh.post("/__sandbox/world.get", {}, from("192.0.2.1"))).status).toBe(200);
  },
);

const many = (length, item) => Array.from({ length }, (_, index) => item(index));
const part = (index) => ({ id: crypto.randomUUID(), name: `Bumper clip ${index}`, part_number: null, quantity: 1 });

// Short strings take the most room once they are parsed.
test.for([
  ["parts", () => ({ parts: many(33, (index) => ({ ...part(index), stage: "estimated" })) })],
  ["short images", () => ({ parts: [], images: many(1000, () => "a") })],
])("importing and forking a world full of %s takes under 64 MiB of wasm memory", async ([, contents]) => {
  const { world, gauges } = await startBreakable();
  const seeded = await world.control("world.export");
  const job = () => ({ ...seeded.jobs[0], id: crypto.randomUUID(), external_id: crypto.randomUUID(), ...contents() });
  const count = Math.floor((15.7 * 2 ** 20) / JSON.stringify(job()).length);
  expect((await world.control("world.import", { ...seeded, jobs: many(count, job) })).bytes).toBeGreaterThan(16e6);
  const copy = tenant(world.base);
  await world.control("world.fork", { to: copy.name });
  expect((await copy.control("world.export")).jobs).toHaveLength(count);
  const mebibytes = (await gauges()).memoryBytes / 2 ** 20;
  expect(mebibytes).toBeGreaterThan(16);
  expect(mebibytes).toBeLessThan(64);
});

test("large events, many waits for one, and an import of very many vehicles take under 64 MiB of wasm memory", async () => {
  const { world, gauges } = await startBreakable();
  const waits = many(70, () => world.control("events.wait", { timeout_ms: 60_000 }));
  const job = { identity: { external: "A" }, images: many(55_000, (index) => `http://i/${index}`) };
  await world.ok("repairer.jobs.insert", job);
  expect((await Promise.all(waits)).map(({ items }) => items.length)).toEqual(many(70, () => 1));
  const seeded = await world.control("world.export");
  const vehicles = many(120_000, (index) => ({ chassis_number: `${index}`, make: "M", model: `${index}`, year: 1 }));
  await world.control("world.import", { ...seeded, vehicles });
  const last = await world.openJob("B", { vehicle: vehicles.at(-1) });
  expect(last.vehicle.model).toBe("119999");
  expect((await gauges()).memoryBytes / 2 ** 20).toBeLessThan(64);
});
