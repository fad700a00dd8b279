import { expect, test } from "vitest";
import { headersOf, INSTALL, REPAIRER, SECRETS, SEEDED, sleep, statusCounts, tenant, times } from "./support/api.js";
import { sign } from "./support/consumer.js";
import { scratchFolder } from "./support/processes.js";
import { ownServer } from "./support/server.js";
import { watch } from "./support/socket.js";

const OBSERVER = { "x-partifact-observer": "1" };
const fault = (world, method, effect, rest = { times: 1 }) =>
  world.control("faults.insert", { method, effect, ...rest });
const journal = async (world, query) => (await world.control("requests.list", query)).items;

test("the controls do their jobs and touch no other tenant", async () => {
  const [world, other] = [tenant(), tenant()];
  const untouched = await other.control("world.export");
  expect((await world.control("scenarios.list")).items.map((it) => it.name)).toEqual([
    "awaiting-confirmation",
    "busy-shop",
    "default",
    "empty",
    "hard-day",
    "invoice-dispute",
  ]);
  expect((await world.control("world.reset", { scenario: "busy-shop" })).counts.jobs).toBe(100);

  await world.control("clock.advance", { seconds: 900 });
  expect((await world.call("integrations.insert", INSTALL)).hint).toMatch(/expired/);
  const { access_code } = await world.control("access-codes.insert");
  const minted = await world.ok("integrations.insert", { ...INSTALL, access_code });
  await world.control("credentials.revoke", minted);
  expect((await world.call("businesses.list", {}, minted)).status).toBe(401);

  const basket = await world.ok("repairer.jobs.baskets.latest.get", SEEDED);
  const offer = basket.offers.find((it) => it.condition === "recycled");
  const dismantler = await world.control("credentials.insert", { business_id: offer.supplier_id });
  const { id } = await world.ok("repairer.procurements.insert", { ...SEEDED, offer_ids: [offer.id] });
  await world.ok("supplier.procurements.confirm", { id }, dismantler);

  await world.control("clock.freeze", { frozen: true });
  await world.control("autopilot.set", { supplier: { confirms_after_seconds: 1 } });
  await fault(world, "*", { type: "error" }, {});
  expect((await world.call("businesses.list")).status).toBe(500);
  expect((await world.control("faults.delete")).items).toHaveLength(1);
  await world.ok("businesses.list");

  expect(await other.control("world.export")).toEqual(untouched);
  expect([await journal(other), await other.events()]).toEqual([[], []]);
});

test("export, import and export give the same document, and so does a fork", async () => {
  const [world, imported, forked] = [tenant(), tenant(), tenant()];
  await world.lifecycle();
  await world.subscribe(REPAIRER, "/__webhooks/sink");
  await world.control("clock.advance", { seconds: 77 });
  await fault(world, "tier1.*", { type: "delay", ms: 5 }, { probability: 0.25 });
  const { text } = await world.tryControl("world.export");
  await imported.control("world.import", Buffer.from(`\ufeff${text}`, "utf16le"));
  await world.control("world.fork", { to: forked.name });
  for (const copy of [imported, forked]) {
    expect((await copy.tryControl("world.export")).text).toBe(text);
    expect((await world.tryControl("world.fork", { to: copy.name })).body.type).toBe("conflict");
  }
  await forked.openJob();
  expect((await world.tryControl("world.export")).text).toBe(text);
  for (const to of ["", "..", "x".repeat(129)])
    expect((await world.tryControl("world.fork", { to })).body.path).toBe("to");
});

test("the same seed and time give the same bodies", async () => {
  const story = async (world, random_seed) => {
    await world.control("world.reset", { random_seed, frozen_at: "2026-03-02T09:00:00Z" });
    const minted = await world.ok("integrations.insert", INSTALL);
    await world.openJob("same", { vehicle: { plate: "MQD317" } });
    await world.lifecycle();
    return JSON.stringify([
      minted,
      (await journal(world)).map((entry) => entry.response),
      (await world.events()).map((event) => event.id),
    ]);
  };
  const world = tenant();
  const first = await story(world, 7);
  expect([await story(world, "7"), await story(tenant(), 7)]).toEqual([first, first]);
  expect(await story(world, 8)).not.toBe(first);
});

test("each fault does what it says, and is named in the response and the journal", async () => {
  const world = tenant();
  for (const [effect, status, tookEffect] of [
    [{ type: "error", status: 503 }, 503, false],
    [{ type: "rate_limit", retry_after_seconds: 3 }, 429, false],
    [{ type: "delay", ms: 20 }, 200, true],
    [{ type: "lost_response" }, 503, true],
    [{ type: "malformed" }, 200, true],
  ]) {
    const job = { identity: { external: effect.type } };
    await fault(world, "repairer.jobs.i*", effect);
    const answer = await world.call("repairer.jobs.insert", job);
    expect([answer.status, answer.headers.get("x-partifact-fault")]).toEqual([status, effect.type]);
    expect(answer.headers.get("retry-after")).toBe(status === 429 ? "3" : null);
    expect(answer.text.endsWith("}") && answer.body !== undefined).toBe(effect.type !== "malformed");
    expect(await journal(world, { latest: 1 })).toMatchObject([
      { id: answer.headers.get("x-request-id"), status, fault: effect.type },
    ]);
    expect((await world.call("repairer.jobs.get", job)).status).toBe(tookEffect ? 200 : 404);
  }
  expect(
    (await world.tryControl("faults.insert", { method: "repairer.job.get", effect: { type: "error" } })).hint,
  ).toMatch(/mean repairer\.jobs\.get/);
});

test("a fault with times 1 fires once among 50 calls, and a delayed call holds up no other", async () => {
  const world = tenant();
  await fault(world, "businesses.list", { type: "error" });
  expect(statusCounts(await times(50, () => world.call("businesses.list")))).toEqual({ 200: 49, 500: 1 });
  await fault(world, "businesses.list", { type: "delay", ms: 6000 });
  const delayed = world.ok("businesses.list").then(() => "delayed");
  await expect.poll(async () => (await world.control("faults.list")).items).toEqual([]);
  expect(await Promise.race([delayed, world.ok("businesses.list").then(() => "other")])).toBe("other");
  await delayed;
});

test("the autopilot orders and confirms in real time, with nobody calling", async () => {
  const world = tenant();
  const { ofType } = await watch(world);
  await world.control("autopilot.set", {
    supplier: { confirms_after_seconds: 1 },
    repairer: { orders_every_seconds: 1, times: 1 },
  });
  await expect
    .poll(() => ofType("event").map((event) => event.event_type.replace("procurement.order_", "")))
    .toEqual(["job.inserted", "requested", "requested", "confirmed", "confirmed"]);
});

test("the journal outlives a crash once two seconds have passed", async () => {
  const data = scratchFolder();
  const first = await ownServer({ data });
  await tenant(first.url, "kept").call("repairer.jobs.get", { identity: {} });
  await sleep(4000);
  await first.stop("SIGKILL");
  const world = tenant((await ownServer({ data })).url, "kept");
  expect(await journal(world, { method: "repairer.jobs.get", status: 400 })).toMatchObject([
    { request: { identity: {} }, hint: expect.stringContaining("neither") },
  ]);
});

test("the watch socket gives changes and signed events, and catches up from a cursor", async () => {
  const world = tenant();
  const live = await watch(world);
  await world.openJob("one");
  await world.openJob("two");
  await expect.poll(() => live.ofType("event").length).toBe(2);
  const [one, two] = live.ofType("event");
  expect(one.signature).toBe(sign(SECRETS.repairer, one.body));
  expect(live.ofType("change")[0]).toEqual({ type: "change", world: true, requests: true });

  const late = await watch(world, { after: one.sequence });
  await world.control("events.replay", { id: one.id });
  await world.control("world.reset");
  late.socket.send("ping");
  await expect.poll(() => [late.ofType("reset").length, late.ofType("pong").length]).toEqual([1, 1]);
  expect(late.ofType("event")).toMatchObject([
    { id: two.id, replay: false },
    { id: one.id, replay: true },
  ]);
  expect((await watch(world, { after: one.sequence })).messages[0]).toMatchObject({ type: "hello", missed: true });
});

test("a watch socket that its client closes ends cleanly, with the client's code", async () => {
  const { socket } = await watch(tenant());
  const closed = new Promise((resolve) => socket.addEventListener("close", resolve));
  socket.close(1000);
  const { code, wasClean } = await closed;
  expect({ code, wasClean }).toEqual({ code: 1000, wasClean: true });
});

test("watching is no activity, meets no fault and stays out of the journal", async () => {
  const world = tenant((await ownServer({ variables: { IDLE_SECONDS: 4 } })).url);
  const observe = (path, headers) => world.post(path, {}, { ...OBSERVER, ...headers });
  const { ofType } = await watch(world);
  expect((await observe("/__sandbox/world.get")).body).toMatchObject({ expires_at: null, counts: { jobs: 1 } });
  await fault(world, "*", { type: "error" }, {});
  await expect
    .poll(async () => {
      expect((await observe("/api/2026-01/repairer.jobs.list", headersOf(REPAIRER))).status).toBe(200);
      expect((await observe("/__sandbox/requests.list")).body.items).toEqual([]);
      return ofType("expired").length;
    })
    .toBe(1);
  expect((await observe("/__sandbox/world.get")).body.expires_at).toBeNull();
});

test("the journal has a call's duration, with any injected delay in it", async () => {
  const world = tenant();
  await world.control("faults.insert", { method: "*", effect: { type: "delay", ms: 150 }, times: 1 });
  await world.ok("businesses.list");
  const [{ duration_ms, headers }] = (await world.control("requests.list")).items;
  expect(duration_ms).toBeGreaterThanOrEqual(150);
  expect(headers).toMatchObject({ authorization: "Bearer ***", "content-type": "application/json" });
});
