// The drill's troubles, set by hand as a user's own test would.
import { expect, test } from "vitest";
import { headersOf, REPAIRER, SECRETS, SEEDED, tenant } from "./support/api.js";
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
