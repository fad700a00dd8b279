// What a caller gets when something under the Worker fails.
import { expect, test } from "vitest";
import { REPAIRER, SEEDED, tenant, times } from "./support/api.js";
import { startBreakable } from "./support/breakable.js";
import { expectFailure, expectUsualHeaders } from "./support/failure.js";

const NEW_JOB = { identity: { external: "private-reference" } };

test.for([
  ["object", 503],
  ["reading", 500],
  ["writing", 500],
  ["wasm", 500],
  ["trap", 500],
])("a failure of %s is a JSON %i, is logged without secrets, and passes", async ([thing, status]) => {
  const { server, world, breakWith, mend } = await startBreakable();
  await world.openJob("before");

  await breakWith({ thing });
  const failed = await world.call("repairer.jobs.insert", NEW_JOB);
  expectFailure(failed, status);
  const [line] = await server.printed(new RegExp(`^.*${failed.headers.get("x-request-id")}.*$`, "m"));
  expect(JSON.parse(line)).toMatchObject({ level: "error", status, cause: expect.any(String) });
  expect(server.output()).toContain(`${thing} is broken`);
  for (const secret of [world.name, REPAIRER.api_key, "private-reference"])
    expect(server.output()).not.toContain(secret);

  await mend();
  await world.openJob("private-reference");
  expect((await world.ok("repairer.jobs.list")).items).toHaveLength(3);
});

test.for(["wasm", "trap"])("a failure of %s leaves no caller waiting, and costs no tenant its world", async (thing) => {
  const { world, breakWith, mend } = await startBreakable();
  const other = tenant(world.base);
  await other.openJob("kept");
  await other.control("faults.insert", { method: "businesses.list", effect: { type: "delay", ms: 2000 }, times: 1 });
  const delayed = other.call("businesses.list");
  await expect.poll(async () => (await other.control("faults.list")).items).toEqual([]);

  await breakWith({ thing });
  for (const failed of await times(20, () => world.call("repairer.jobs.get", SEEDED))) expectFailure(failed, 500);
  await mend();

  const answer = await delayed;
  if (answer.status !== 200) expectFailure(answer, answer.status);
  await other.ok("repairer.jobs.get", { identity: { external: "kept" } });
  await world.lifecycle();
});

test("a large import that fails at its last row leaves the world as it was", async () => {
  const { world } = await startBreakable();
  const before = await world.control("world.export");
  const job = (claim_number) => ({
    id: crypto.randomUUID(),
    external_id: crypto.randomUUID(),
    business_id: before.jobs[0].business_id,
    claim_number,
  });
  const jobs = [...Array.from({ length: 200 }, () => job("x".repeat(10_000))), job("UNSTORABLE")];
  expectFailure(await world.tryControl("world.import", { ...before, jobs }), 500);
  expect(await world.control("world.export")).toEqual(before);
});

const OVERLOADS = [
  { message: "Too much at once.", overloaded: true },
  { message: "Durable Object is overloaded. Too many requests queued." },
];

test.for(["object", "reading", "writing"])("an overload met by %s is named, and asks for no retry", async (thing) => {
  const { world, breakWith, mend } = await startBreakable();
  await world.openJob("before");
  for (const error of OVERLOADS) {
    await breakWith({ thing, ...error });
    const answer = await world.call("repairer.jobs.insert", NEW_JOB);
    expect([answer.status, answer.text], error.message).toEqual([503, '{"type":"unavailable"}']);
    expect(answer.hint).toContain("overloaded");
    expect(answer.hint).not.toMatch(/retry/i);
    expectUsualHeaders(answer);
  }
  await mend();
  await world.ok("repairer.jobs.insert", NEW_JOB);
});

test.for([
  ["writing", "rows written"],
  ["reading", "rows read"],
  ["object", "rows written"],
  ["object", "volume of requests"],
  ["object", "duration"],
])("when %s meets the end of the day's %s, the daily quota is named", async ([thing, quota]) => {
  const { world, breakWith, mend } = await startBreakable();
  await world.openJob("before");
  await breakWith({ thing, message: `Exceeded allowed ${quota} in Durable Objects free tier.` });
  const answer = await world.call("repairer.jobs.insert", NEW_JOB);
  expect(answer.status, answer.hint).toBe(422);
  expect(answer.body).toEqual({ type: "quota_exceeded", message: expect.stringContaining("daily") });
  expect(answer.hint).not.toMatch(/retry/i);
  expectUsualHeaders(answer);
  await mend();
  await world.ok("repairer.jobs.insert", NEW_JOB);
});

// workerd meets a full disk when it commits, which fails the call to the object.
test.for([
  ["object", 503],
  ["writing", 500],
])("a full disk met by %s is named", async ([thing, status]) => {
  const { world, breakWith, mend } = await startBreakable();
  await world.openJob("before");
  await breakWith({ thing, message: "database or disk is full: SQLITE_FULL" });
  const answer = await world.call("repairer.jobs.insert", NEW_JOB);
  expect([answer.status, answer.hint]).toEqual([status, expect.stringContaining("the disk is full; make room")]);
  await mend();
  await world.ok("repairer.jobs.insert", NEW_JOB);
});

test("a reset that must delete the database sets the alarm again", async () => {
  const { world, breakWith, mend, gauges, invocations } = await startBreakable();
  await world.openJob("before");
  await breakWith({ thing: "reading", message: "database disk image is malformed: SQLITE_CORRUPT" });
  const beyondRepair = await world.tryControl("world.reset");
  expect([beyondRepair.status, beyondRepair.hint]).toEqual([
    500,
    expect.stringMatching(/replaced; use another tenant$/),
  ]);
  expect((await gauges()).deletions).toBeGreaterThan(0);
  await mend();
  await world.control("world.reset");
  expect((await invocations()).at(-1).pause).toBeGreaterThan(0);
});
