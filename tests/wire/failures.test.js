import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { workerdCommand } from "../../scripts/lib/wrapped-worker.mjs";
import { REPAIRER, SEEDED, send, tenant } from "./support/api.js";
import { freePort, launch, scratchFolder } from "./support/processes.js";
import { ownServer } from "./support/server.js";

function expectFailure({ status, text, headers }, expected) {
  expect([status, text]).toEqual(expected === 500 ? [500, '{"type":"internal"}'] : [503, '{"type":"unavailable"}']);
  expect(Object.fromEntries(headers)).toMatchObject({
    "content-type": "application/json",
    "x-request-id": expect.stringMatching(/^req_[0-9a-f]{32}$/),
    "x-partifact-hint": expect.stringContaining("retry"),
    "access-control-allow-origin": "*",
  });
}

async function startBreakable() {
  const port = await freePort();
  const server = launch(...workerdCommand("tests/wire/support/breakable-worker.js", scratchFolder(), port, { SANDBOX_MODE: "local" }));
  onTestFinished(() => server.stop("SIGKILL"));
  const world = tenant(`http://127.0.0.1:${port}`);
  await expect.poll(() => send(`${world.base}/health`)).toMatchObject({ status: 200 });
  return { server, world };
}

test.for([["object", 503], ["reading", 500], ["writing", 500], ["wasm", 500]])("a failure of %s is a JSON %i, is logged without secrets, and passes", async ([thing, status]) => {
  const { server, world } = await startBreakable();
  await world.openJob("before");

  await send(`${world.base}/break/${thing}`);
  const failed = await world.call("repairer.jobs.insert", { identity: { external: "private-reference" } });
  expectFailure(failed, status);
  const [line] = await server.printed(new RegExp(`^.*${failed.headers.get("x-request-id")}.*$`, "m"));
  expect(JSON.parse(line)).toMatchObject({ level: "error", status, cause: expect.any(String) });
  expect(server.output()).toContain(`${thing} is broken`);
  for (const secret of [world.name, REPAIRER.api_key, "private-reference"]) expect(server.output()).not.toContain(secret);

  await send(`${world.base}/break/nothing`);
  await world.openJob("private-reference");
  expect((await world.ok("repairer.jobs.list")).items).toHaveLength(3);
});

test("a large import that fails at its last row leaves the world as it was", async () => {
  const { world } = await startBreakable();
  const before = await world.control("world.export");
  const job = (claim_number) => ({ id: crypto.randomUUID(), external_id: crypto.randomUUID(), business_id: before.jobs[0].business_id, claim_number });
  const jobs = [...Array.from({ length: 200 }, () => job("x".repeat(10_000))), job("UNSTORABLE")];
  expectFailure(await world.tryControl("world.import", { ...before, jobs }), 500);
  expect(await world.control("world.export")).toEqual(before);
});

test("a database file that is damaged fails its own tenant with JSON, and no other", async () => {
  const data = scratchFolder();
  const first = await ownServer({ data });
  await tenant(first.url, "damaged").openJob();
  await first.stop();
  for (const file of readdirSync(data, { recursive: true }).filter((name) => /[0-9a-f]{64}\.sqlite/.test(name))) {
    writeFileSync(join(data, file), "not a database".repeat(1000));
  }
  const { url } = await ownServer({ data });
  const answer = await tenant(url, "damaged").call("repairer.jobs.get", SEEDED);
  expectFailure(answer, answer.status);
  await tenant(url).lifecycle();
});
