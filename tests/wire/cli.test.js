import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { SECRETS, SEEDED, tenant, url } from "./support/api.js";
import { startConsumer } from "./support/consumer.js";
import { readPage } from "./support/pages.js";
import { freePort, launch, run, scratchFolder } from "./support/processes.js";
import { startRelay } from "./support/relay.js";
import { CLI, ownServer } from "./support/server.js";

const cli = (...args) => run("node", [CLI, ...args]);
const on = (world, ...args) => cli(...args, "--url", world.base, "--tenant", world.name);

async function listen(base, world, consumer, ...flags) {
  const listener = launch("node", [
    CLI,
    "listen",
    "--url",
    base,
    "--tenant",
    world.name,
    "--forward-to",
    consumer.url,
    ...flags,
  ]);
  onTestFinished(() => listener.stop());
  await listener.printed(/Ready/);
  return listener;
}

test("help, version and wrong usage", async () => {
  expect((await cli("--version")).stdout.trim()).toBe(JSON.parse(readPage("package.json")).version);
  expect(await cli("listen", "--help")).toMatchObject({ code: 0, stdout: expect.stringContaining("--forward-to URL") });
  for (const args of [
    [],
    ["srve"],
    ["call", ""],
    ["call", "world.get", "--tenant", ".."],
    ["call", "world.get", "--tenant", ""],
    ["report", "--nope"],
    ["listen"],
  ]) {
    expect(await cli(...args), args.join(" ")).toMatchObject({
      code: 2,
      stdout: "",
      stderr: expect.stringContaining("--help"),
    });
  }
  expect(await cli("report", "--url", `127.0.0.1:${await freePort()}`)).toMatchObject({
    code: 3,
    stderr: expect.stringContaining("No answer from"),
  });
});

test("demo tells the lifecycle on its own server, or on a given one", async () => {
  expect(await cli("demo")).toMatchObject({
    code: 0,
    stdout: expect.stringContaining("The invoice is reconciled: 1099.00 NZD."),
  });
  const { tenant: name, steps } = JSON.parse((await cli("demo", "--json", "--url", url)).stdout);
  expect(await tenant(url, name).ok("repairer.invoices.get", steps.at(-1).request)).toEqual(steps.at(-1).response);
});

test("demo plays in a named tenant, and loses nothing that is there", async () => {
  const world = tenant();
  expect((await on(world, "demo")).stdout).toContain("Start from the default scenario");
  await world.openJob("mine");
  expect((await on(world, "demo")).stdout).toContain("The invoice is reconciled: 1099.00 NZD.");
  expect((await world.ok("repairer.jobs.list")).items.map((job) => job.external_id)).toEqual([
    "CCC-2026-04817",
    "mine",
    expect.stringMatching(/^DEMO-/),
  ]);
});

test("a mistyped command, flag, method or scenario gets the nearest", async () => {
  for (const [args, advice] of [
    [["srve"], "Did you mean serve?"],
    [["help", "dril"], "Did you mean drill?"],
    [["world.get"], 'Did you mean "call world.get"?'],
    [["serve", "--prot", "1"], "Did you mean --port?"],
    [["listen", "-forward=x"], "Did you mean --forward-to?"],
    [["exec", "--senario", "x", "--", "true"], "Did you mean --scenario?"],
    [["call", "jobs.insert", "--help"], "Did you mean repairer.jobs.insert?"],
    [["serve", "--scenario", "hardday"], "hard-day"],
    [["exec", "--scenario", "empty", "--seed", "x", "--", "true"], "not both"],
  ])
    expect(await cli(...args), args.join(" ")).toMatchObject({ code: 2, stderr: expect.stringContaining(advice) });
});

test("call lists the methods, and a method's help has an example that runs", async () => {
  expect((await cli("help", "listen")).stdout).toBe((await cli("listen", "--help")).stdout);
  expect((await cli("call")).stdout).toMatch(/^ +repairer\.jobs\.insert +Open a repair job/m);
  const { stdout } = await cli("call", "supplier.returns.accept", "--help");
  expect(stdout).toMatch(/^ +restocking_fee\? +Taken off the credit/m);
  const example = stdout
    .match(/^ {2}rails-sandbox .*/gm)
    .join("\n")
    .replaceAll("rails-sandbox", `node '${CLI}'`);
  const played = await cli("exec", "--", "bash", "-ec", example);
  expect(played).toMatchObject({ code: 0, stdout: expect.stringContaining('"restocking_fee": "25.00"') });
  const inScenario = await cli("exec", "--scenario", "busy-shop", "--", "node", CLI, "call", "world.get");
  expect(JSON.parse(inScenario.stdout).counts.jobs).toBe(100);
});

test("call reaches methods and controls as either side", async () => {
  const world = tenant(url, `CORP\\ana ${crypto.randomUUID()}`);
  const { id } = await world.order();
  const file = join(scratchFolder(), "order.json");
  writeFileSync(file, `\ufeff${JSON.stringify({ id })}`, "utf16le");
  expect(await on(world, "call", "supplier.procurements.confirm", `@${file}`, "--as", "repairer")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("forbidden (403)"),
  });
  expect(JSON.parse((await on(world, "call", "supplier.procurements.confirm", `@${file}`)).stdout).status.type).toBe(
    "order_confirmed",
  );
  expect(JSON.parse((await on(world, "call", "world.get")).stdout).counts.procurements).toBe(1);
  expect(await on(world, "call", "repairer.jobs.get", "{identity}")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("bad_request"),
  });
});

test("report exits with 1 only on an error finding", async () => {
  const world = tenant();
  await world.lifecycle();
  expect(await on(world, "report")).toMatchObject({ code: 0, stdout: expect.stringContaining("uses_extension") });
  for (let tries = 0; tries < 3; tries++) await world.call("repairer.jobs.get", { identity: { external: "none" } });
  const { code, stdout } = await on(world, "report", "--json");
  expect([code, JSON.parse(stdout).findings[0].rule]).toEqual([1, "retried_permanent_error"]);
});

test("listen forwards from a public sandbox, and misses nothing while it is cut off", async () => {
  const world = tenant((await ownServer({ variables: { SANDBOX_MODE: "public" } })).url);
  const [relay, consumer] = [await startRelay(world.base), await startConsumer()];
  const listener = await listen(relay.url, world, consumer);
  await world.openJob("Ōtautahi");
  await expect.poll(() => consumer.received).toHaveLength(1);

  relay.cut();
  await listener.printed(/Reconnecting/);
  await world.order(SEEDED);
  relay.mend();
  await world.openJob("after");
  await expect
    .poll(() => consumer.received.map(({ event }) => event.id))
    .toEqual((await world.events()).map((event) => event.id));
  const signers = consumer.received.map((delivery) =>
    Object.keys(SECRETS).find((side) => delivery.isSignedWith(SECRETS[side])),
  );
  expect(signers).toEqual(["repairer", "repairer", "supplier", "repairer"]);
});

test("listen can pick a side and the past, and tries a failing consumer again", async () => {
  const world = tenant();
  await world.order();
  const consumer = await startConsumer((_, count) => (count === 1 ? 500 : 204));
  const listener = await listen(url, world, consumer, "--as", "supplier", "--after", "0", "--json");
  await listener.printed(/"status":204/);
  expect(consumer.received.map((delivery) => delivery.isSignedWith(SECRETS.supplier))).toEqual([true, true]);
  expect((await listener.stop()).code).toBe(0);
});
