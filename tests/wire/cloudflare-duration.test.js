// What keeps an object awake or wakes it, since Cloudflare bills both.
import { connect } from "node:net";
import { expect, test } from "vitest";
import { headersOf, REPAIRER, send, sleep } from "./support/api.js";
import { startBreakable } from "./support/breakable.js";

test("a wait that is answered leaves no timer", async () => {
  const { world, gauges } = await startBreakable();
  const waiting = world.control("events.wait", { event_type: "job.inserted", timeout_ms: 120_000 });
  await expect.poll(async () => (await gauges()).timers).toBe(1);
  await world.openJob();
  expect((await waiting).items).toHaveLength(1);
  await expect.poll(async () => (await gauges()).timers).toBe(0);
});

test("nor does one whose client has gone", async () => {
  const { world, gauges } = await startBreakable();
  const client = connect(new URL(world.base).port, "127.0.0.1");
  const body = '{"timeout_ms": 120000}';
  const head = `POST /t/${world.name}/__sandbox/events.wait HTTP/1.1\r\nhost: a\r\ncontent-length: ${body.length}`;
  client.write(`${head}\r\n\r\n${body}`);
  await expect.poll(async () => (await gauges()).timers).toBe(1);
  client.resetAndDestroy();
  await expect.poll(async () => (await gauges()).timers).toBe(0);
});

test("under no_answer the object keeps no timer, though the client goes on waiting", async () => {
  const { world, gauges } = await startBreakable();
  await world.control("faults.insert", { method: "businesses.list", effect: { type: "no_answer" } });
  const client = new AbortController();
  const init = { method: "POST", headers: headersOf(REPAIRER), signal: client.signal };
  const silent = send(`${world.base}/t/${world.name}/api/2026-01/businesses.list`, init).catch(({ name }) => name);
  await expect.poll(async () => (await world.control("requests.list")).items).toHaveLength(1);
  await expect.poll(async () => (await gauges()).timers).toBe(0);
  client.abort();
  expect(await silent).toBe("AbortError");
});

async function expiringWith(fault) {
  const breakable = await startBreakable({ IDLE_SECONDS: 2 });
  await breakable.world.control("world.get");
  await breakable.breakWith(fault);
  const alarms = async () => (await breakable.invocations()).filter(({ kind }) => kind === "alarm").length;
  await expect.poll(alarms).toBeGreaterThan(0);
  return { ...breakable, alarms };
}

test("an expired world that can't be deleted is tried again after a pause", async () => {
  const { alarms, gauges, mend } = await expiringWith({ thing: "deleting" });
  await sleep(500);
  expect([await alarms(), (await gauges()).deletions]).toEqual([1, 0]);
  await mend();
  await expect.poll(async () => (await gauges()).deletions).toBeGreaterThan(0);
  expect(await alarms()).toBe(2);
});

test("if no alarm can be set either, the runtime is left to try again", async () => {
  const { gauges, mend, server } = await expiringWith({ thing: ["deleting", "alarm"] });
  await server.printed(/alarm is broken/);
  await mend();
  await expect.poll(async () => (await gauges()).deletions).toBeGreaterThan(0);
});
