// After a failure under the Worker, whatever is due still happens. No test calls the tenant once it has broken something.
import { expect, test } from "vitest";
import { REPAIRER, SEEDED, tenant } from "./support/api.js";
import { startBreakable } from "./support/breakable.js";
import { startConsumer } from "./support/consumer.js";

/** A consumer that the repairer is subscribed to, and the events of one type that it has received. */
async function consumerOf(world, type, answer) {
  const { url, received } = await startConsumer(answer);
  await world.subscribe(REPAIRER, url);
  return () => received.filter(({ event }) => event.event_type === type).map(({ event }) => event.id);
}

const times = (text, output) => output.split(text).length - 1;

async function autopilotsGoOn(thing) {
  const { server, world, breakWith, mend } = await startBreakable();
  const jobs = await consumerOf(world, "job.inserted");
  const other = tenant(world.base);
  const confirmations = await consumerOf(other, "procurement.order_confirmed");
  await other.control("autopilot.set", { supplier: { confirms_after_seconds: 2 } });
  await other.order();
  await world.control("autopilot.set", { repairer: { orders_every_seconds: 2, times: 2 } });

  await breakWith({ thing });
  await expect.poll(() => times("is broken", server.output())).toBeGreaterThan(2);
  await mend();
  await expect.poll(() => [new Set(jobs()).size, new Set(confirmations()).size]).toEqual([2, 1]);
}

async function expiryGoesOn(thing) {
  const { server, world, breakWith, mend, gauges } = await startBreakable({ IDLE_SECONDS: 2 });
  await world.control("world.get");
  await breakWith({ thing });
  await server.printed(/"event":"alarm"/);
  await mend();
  await expect.poll(async () => (await gauges()).deletions).toBeGreaterThan(0);
}

/** A call's trap wipes the tenant's memory, so the alarm must open it again. */
async function retryGoesOn(thing) {
  const { server, world, breakWith, mend } = await startBreakable();
  const posts = await consumerOf(world, "job.inserted", () => 500);
  await world.openJob();
  await expect.poll(async () => (await world.events(REPAIRER))[0].attempts).toHaveLength(1);
  await breakWith({ thing: "trap" });
  await tenant(world.base).call("repairer.jobs.get", SEEDED);
  await breakWith({ thing });
  await server.printed(/"event":"alarm"/);
  await mend();
  await expect.poll(() => posts().length).toBeGreaterThan(1);
}

async function firstAlarmIsSetLater() {
  const { server, world, breakWith, mend } = await startBreakable();
  const jobs = await consumerOf(world, "job.inserted");
  await breakWith({ thing: "alarm" });
  await world.control("autopilot.set", { repairer: { orders_every_seconds: 2, times: 1 } });
  await server.printed(/alarm is broken/);
  await mend();
  await expect.poll(jobs).toHaveLength(1);
}

async function pausesGrow() {
  const { world, breakWith, invocations } = await startBreakable({ IDLE_SECONDS: 1 });
  await world.control("world.get");
  await breakWith({ thing: "trap" });
  const pauses = async () => (await invocations()).flatMap(({ kind, pause }) => (kind === "alarm" && pause) || []);
  await expect.poll(async () => (await pauses()).length).toBeGreaterThan(2);
  const [first, second, third] = await pauses();
  expect([first < second, second < third, third > 2500]).toEqual([true, true, true]);
}

// They mostly wait, so they share one test.
test("webhook retries, both autopilots and the expiry go on by themselves", async () => {
  const cases = [
    ...["trap", "wasm", "writing", ["trap", "alarm"]].map((thing) => [autopilotsGoOn, thing]),
    [expiryGoesOn, "trap"],
    [retryGoesOn, "trap"],
    [retryGoesOn, "reading"],
    [firstAlarmIsSetLater],
    [pausesGrow],
  ];
  const failure = ([run, thing]) =>
    run(thing).then(
      () => [],
      (error) => `${run.name} ${thing}: ${error.message}`,
    );
  expect((await Promise.all(cases.map(failure))).flat()).toEqual([]);
});
