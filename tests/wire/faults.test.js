// The drill's troubles, set by hand as a user's own test would.
import { expect, test } from "vitest";
import { createClient } from "rails-sandbox/client";
import { headersOf, REPAIRER, SECRETS, SEEDED, sleep, tenant, times } from "./support/api.js";
import { startConsumer } from "./support/consumer.js";
import { host } from "./support/server.js";

const ADD = "repairer.jobs.parts.insert";
const RADIATOR = { ...SEEDED, parts: [{ name: "Spare radiator" }] };

const setFault = (world, type, more) => world.control("faults.insert", { effect: { type }, times: 1, ...more });
const errorsOf = async (world) =>
  (await world.control("report.get")).findings.filter(({ severity }) => severity === "error").map(({ rule }) => rule);

async function radiators(world) {
  const { items } = await world.ok("repairer.jobs.parts.list", SEEDED);
  return items.filter(({ name }) => name === "Spare radiator").length;
}

async function subscribed(answer) {
  const world = tenant();
  const consumer = await startConsumer(answer);
  await world.subscribe(REPAIRER, consumer.url);
  return { world, received: consumer.received };
}

test.for([
  ["dropped_request", 1, []],
  ["dropped_response", 2, ["duplicate_after_lost_response"]],
])("%s closes the connection, or is refused with the reason", async ([type, added, errors]) => {
  const world = tenant();
  const answer = await world.tryControl("faults.insert", { method: ADD, effect: { type }, times: 1 });
  if (host === "workerd") {
    expect(answer).toMatchObject({ status: 422, hint: expect.stringContaining("can't drop a connection") });
    return;
  }
  await expect(world.call(ADD, RADIATOR)).rejects.toThrow("fetch failed");
  await world.ok(ADD, RADIATOR);
  expect(await errorsOf(world)).toEqual(errors);
  expect(await radiators(world)).toBe(added);
});

test("no_answer takes effect and stays silent, and the report sees the blind retry", async () => {
  const world = tenant();
  await setFault(world, "no_answer", { method: ADD });
  const givingUp = new AbortController();
  const silent = fetch(`${world.base}/t/${world.name}/api/2026-01/${ADD}`, {
    method: "POST",
    headers: { ...headersOf(REPAIRER), "content-type": "application/json" },
    body: JSON.stringify(RADIATOR),
    signal: givingUp.signal,
  });
  const statuses = async () => (await world.control("requests.list")).items.map(({ status }) => status);
  await expect.poll(statuses).toEqual([0]);
  givingUp.abort();
  await expect(silent).rejects.toMatchObject({ name: "AbortError" });
  await world.ok(ADD, RADIATOR);
  expect(await errorsOf(world)).toEqual(["duplicate_after_lost_response"]);
  expect(await radiators(world)).toBe(2);
});

const duplicatesIn = async (world) =>
  (await world.control("report.get")).findings.filter(({ rule }) => rule === "duplicate_after_lost_response");

test("two equal writes that are both answered late are no duplicate", async () => {
  const world = tenant();
  await world.control("faults.insert", { method: ADD, effect: { type: "delay", ms: 500 } });
  await times(2, () => world.ok(ADD, RADIATOR));
  // A busy machine can spread the two out, and the Worker then can't tell them from a time-out and its retry.
  const certain = (await duplicatesIn(world)).filter(({ severity }) => host !== "workerd" || severity === "error");
  expect(certain).toEqual([]);
});

test("a write that is given up on and sent again is a duplicate, for certain where the host sees the hang-up", async () => {
  const world = tenant();
  await setFault(world, "delay", { method: ADD, effect: { type: "delay", ms: 30_000 } });
  const givingUp = new AbortController();
  const slow = fetch(`${world.base}/t/${world.name}/api/2026-01/${ADD}`, {
    method: "POST",
    headers: { ...headersOf(REPAIRER), "content-type": "application/json" },
    body: JSON.stringify(RADIATOR),
    signal: givingUp.signal,
  });
  await expect.poll(async () => (await world.control("requests.list")).items).toHaveLength(1);
  // By then the journal's entry is stored.
  await sleep(2100);
  givingUp.abort();
  await expect(slow).rejects.toMatchObject({ name: "AbortError" });
  await world.ok(ADD, { parts: RADIATOR.parts, ...SEEDED });
  await expect.poll(() => duplicatesIn(world)).toMatchObject([{ severity: host === "workerd" ? "warning" : "error" }]);
});

test("a repeated error that an earlier release began still knows its call", async () => {
  const world = tenant();
  const at = new Date().toISOString();
  const onset = { at, real_at: at, integration_id: REPAIRER.integration_id, fingerprint: 1887522465, job: null };
  const fault = { id: crypto.randomUUID(), method: "*", effect: { type: "repeated_error" }, times: 1, onset };
  await world.control("world.import", { ...(await world.control("world.export")), faults: [fault] });
  expect((await world.call("businesses.list")).status).toBe(503);
  expect((await world.call("businesses.list")).status).toBe(200);
});

test("small pages and unknown fields", async () => {
  const world = tenant();
  await world.openJob("second");
  await setFault(world, "small_pages", { method: "repairer.jobs.list" });
  await setFault(world, "unknown_fields", { method: "repairer.jobs.list" });
  const first = await world.ok("repairer.jobs.list", { page: { limit: 50 } });
  expect(first.items).toHaveLength(1);
  const rest = await world.ok("repairer.jobs.list", { page: { cursor: first.pagination.next_cursor } });
  expect(rest.items).toMatchObject([{ external_id: "second", added_in_a_later_release: {} }]);
});

test.for([
  ["duplicate_event", { isSameId: true }],
  ["tampered_event", { isSigned: false }],
  ["unsigned_event", { isSigned: false, hasSignature: false }],
  ["stale_event", { isFresh: false }],
  ["unknown_event", { isKnown: false }],
])("%s comes ahead of the real event", async ([type, differences]) => {
  const { world, received } = await subscribed();
  await setFault(world, type);
  await world.openJob();
  const [event] = (await world.control("events.wait", { event_type: "job.inserted" })).items;
  const genuine = { isSigned: true, hasSignature: true, isFresh: true, isKnown: true };
  const seen = received.map((delivery) => ({
    isSameId: delivery.event.id === event.id,
    isSigned: delivery.isSignedWith(SECRETS.repairer),
    hasSignature: delivery.signature !== undefined,
    isFresh: Date.now() - Date.parse(delivery.event.timestamp) < 300_000,
    isKnown: delivery.event.event_type === "job.inserted",
  }));
  expect(seen).toEqual([
    { ...genuine, isSameId: false, ...differences },
    { ...genuine, isSameId: true },
  ]);
  expect(event.disturbance).toMatchObject({ fault: type, attempt: { status: 200 } });
});

test("a swapped event lets the next one pass, and goes by itself if none comes", async () => {
  const { world, received } = await subscribed();
  const swap = (ms) => world.control("faults.insert", { effect: { type: "swapped_events", ms }, times: 1 });
  await swap(30_000);
  await world.openJob("first");
  await world.openJob("second");
  await expect.poll(() => received.map(({ event }) => event.data.external_id)).toEqual(["second", "first"]);
  await swap(100);
  await world.openJob("alone");
  await expect.poll(() => received).toHaveLength(3);
});

test("events.wait answers when the event comes, and a time-out lists what did happen", async () => {
  const { world, received } = await subscribed();
  const waiting = world.control("events.wait", { event_type: "job.*", timeout_ms: 60_000 });
  await world.openJob();
  const { items } = await waiting;
  expect(items).toMatchObject([{ event_type: "job.inserted", attempts: [{ status: 200 }] }]);
  expect(received).toHaveLength(1);

  const late = await world.tryControl("events.wait", { after: items[0].sequence, timeout_ms: 50 });
  expect(late).toMatchObject({ status: 422, body: { message: expect.stringMatching(/timed out.*job\.inserted/) } });
  expect((await world.tryControl("events.wait", { event_type: "job.insert" })).hint).toContain("job.inserted");
});

test("events.wait with idle ends once the retries of a clock jump have run", async () => {
  const { world } = await subscribed((_, count) => (count < 3 ? 500 : 200));
  await world.control("clock.freeze", { frozen: true });
  await world.openJob();
  await world.control("events.wait", { event_type: "job.inserted" });
  await world.control("clock.advance", { seconds: 3600 });
  await world.control("events.wait", { idle: true });
  const { items } = await world.control("events.list", { event_type: "job.inserted" });
  expect(items[0].attempts.map(({ status }) => status)).toEqual([500, 500, 200]);
});

test("a gateway's page and a retry date reach the client as they would from a real server", async () => {
  const world = tenant();
  const client = createClient({ baseUrl: world.base, tenant: world.name, credential: REPAIRER });
  await setFault(world, "gateway_error", { method: ADD });
  await expect(client.call(ADD, RADIATOR)).rejects.toMatchObject({
    status: 502,
    retryable: true,
    body: expect.stringContaining("<h1>502 Bad Gateway</h1>"),
  });
  expect(await radiators(world)).toBe(1);
  const effect = { type: "retry_after_date", retry_after_seconds: 3600 };
  await world.control("faults.insert", { method: ADD, effect, times: 1 });
  const { status, retryAfterSeconds } = await client.call(ADD, RADIATOR).catch((error) => error);
  expect([status, Math.round(retryAfterSeconds / 600)]).toEqual([429, 6]);
  const { items } = await world.control("requests.list", { method: ADD });
  expect(items.map(({ fault }) => fault)).toEqual(["gateway_error", "retry_after_date"]);
});

test("both copies of a concurrent duplicate are open at once, and events.wait waits for both", async () => {
  const open = [];
  const { world, received } = await subscribed((_, __, response) => void open.push(response));
  await setFault(world, "concurrent_duplicate");
  await world.openJob();
  await expect.poll(() => open).toHaveLength(2);
  expect(received[0].event.id).toBe(received[1].event.id);
  open[1].writeHead(409).end();
  const disturbance = async () => (await world.control("events.list")).items[0].disturbance;
  await expect.poll(disturbance).toMatchObject({ attempt: { status: 409 } });
  expect((await world.tryControl("events.wait", { event_type: "job.inserted", timeout_ms: 0 })).status).toBe(422);
  open[0].writeHead(204).end();
  const { items } = await world.control("events.wait", { event_type: "job.inserted", idle: true });
  expect([items[0].status.type, received.length]).toEqual(["delivered", 2]);
});

test("an early event arrives while its call still waits", async () => {
  const { world, received } = await subscribed();
  await world.control("faults.insert", { effect: { type: "early_event", ms: 2000 }, times: 1 });
  const job = await world.openJob();
  expect(received.map(({ event }) => event.data.id)).toEqual([job.id]);
});

test("a reformatted event is the same JSON in other bytes, and signed as it is sent", async () => {
  const { world, received } = await subscribed();
  await setFault(world, "reformatted_event");
  const job = await world.openJob('Ō/😀 \\/ ": "job.inserted"');
  const { items } = await world.control("events.wait", { event_type: "job.inserted" });
  const [{ body, event, isSignedWith }] = received;
  expect([event.event_type, event.data, isSignedWith(SECRETS.repairer)]).toEqual(["job.inserted", job, true]);
  expect(body).toMatch(/^\{\n {2}"data": \{[^]*"\\u014C\\u002F\\uD83D\\uDE00 [^]*"job\\u002Einserted"/);
  expect(items[0].body).toBe(body);
});

test("of 101 waits one gives way, and those that were abandoned refuse no later one", async () => {
  const [world, clients] = [tenant(), new AbortController()];
  const wait = async (signal) => {
    const init = { method: "POST", body: '{"timeout_ms": 120000}', signal };
    return (await fetch(`${world.base}/t/${world.name}/__sandbox/events.wait`, init)).json();
  };
  const waits = Array.from({ length: 101 }, () => wait(clients.signal).catch(() => {}));
  expect((await Promise.race(waits)).type).toBe("quota_exceeded");
  clients.abort();
  expect((await world.tryControl("events.wait", { timeout_ms: 1 })).hint).toContain("timed out");
});

test("a delayed answer has the headers of any other", async () => {
  const world = tenant();
  const names = async () => [...(await world.call("businesses.list")).headers.keys()];
  const usual = await names();
  await world.control("faults.insert", { method: "businesses.list", effect: { type: "delay", ms: 1 } });
  expect((await names()).filter((name) => !usual.includes(name))).toEqual(["x-partifact-fault"]);
});
