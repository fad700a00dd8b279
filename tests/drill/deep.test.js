// Which cases --deep runs, and what it makes of correct programs that look like its bugs.
import { expect, test } from "vitest";
import { drill, drillAsData, script, statuses } from "./support.js";

const OPEN = `call("repairer.jobs.insert", { identity: { external: "A" }, if: { exists: "ignore" } })`;
const READS = `for (const name of ["jobs.get", "jobs.parts.list", "jobs.baskets.latest.get"]) await call("repairer." + name, { identity });`;

const listed = async (flags, source) =>
  (await drillAsData([...flags, "--list", ...script(source)])).cases.map(({ id }) => id);
const verdicts = async (flags, source) => statuses(await drillAsData(["--deep", ...flags, ...script(source)]));

test.concurrent.for([
  ["one call", `await ${OPEN};`, 8, 16],
  ["four calls", `${READS} await ${OPEN};`, 23, 40],
])("--deep keeps the plain cases of %s, and at most doubles them", async ([, source, plainCount, deepCount]) => {
  const [plain, deep] = [await listed([], source), await listed(["--deep"], source)];
  expect([plain.length, deep.length]).toEqual([plainCount, deepCount]);
  expect(deep.slice(0, plainCount)).toEqual(plain);
});

test("--only reaches a call that --deep doesn't pick, and says what a trouble needs", async () => {
  const source = `${READS} await ${OPEN};`;
  const id = "outage/repairer.jobs.parts.list/1";
  expect(await listed(["--deep"], source)).not.toContain(id);
  expect(await listed(["--deep", "--only", id], source)).toEqual([id]);
  expect((await drill(["--only", id, ...script(source)])).stderr).toContain("matches no case. Add --deep.");
  expect((await drill(["--deep", "--only", "crash_after_write", ...script(source)])).stderr).toContain("needs --app");
});

test("a plain drill names --deep, and a deep one what it had no room for", async () => {
  const summary = async (flags) =>
    (await drillAsData([...flags, "--only", "unknown_fields", ...script(`await ${OPEN};`)])).not_tested;
  expect((await summary([]))[1]).toContain("(--deep runs 8 more cases)");
  expect((await summary(["--deep"]))[0]).toMatch(
    /crashes \(they need --app\).*null_fields and bare_statuses \(see --only\)/,
  );
});

const retrying = (tries, pauseMs) =>
  `for (let left = ${tries}; !(await ${OPEN}.catch(() => {})); await sleep(${pauseMs})) if (--left === 0) process.exit(1);`;

test.concurrent.for([
  ["gives up at once", retrying(1, 0), "passed"],
  ["gives up after three tries with its pauses patched out", retrying(3, 0), "passed"],
  ["gives up after ten tries with a shortened pause", retrying(10, 10), "passed"],
  ["waits until it is over", retrying(99, 300), "passed"],
  ["never gives up, and never waits longer than 10 ms", retrying(999, 10), "warning short_pause"],
])("in an outage, a client that %s does not fail", async ([, source, verdict]) => {
  expect(await verdicts(["--only", "outage"], source)).toEqual([verdict]);
});

test.concurrent.for([
  ["tries its key once more", retrying(2, 10), "passed"],
  ["keeps trying for ever", retrying(999, 100), "failed retries_revoked_key"],
])("after a 401, a client that %s", async ([, source, verdict]) => {
  expect(await verdicts(["--only", "revoked_key", "--patience", "1"], source)).toEqual([verdict]);
});

test("a client that retries nothing has one cause, not one for each status", async () => {
  const only = "error,server_error,repeated_error";
  expect(await verdicts(["--only", only], `await ${OPEN};`)).toEqual(Array(3).fill("failed no_retry"));
});

test("a consumer may refuse an event that comes early, and gets it again", async () => {
  const source = `
    let [known, handled] = [false, 0];
    const server = (await import("node:http")).createServer((_, response) => {
      if (known) handled++;
      response.writeHead(known ? 204 : 503).end();
    });
    await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
    const integration_id = env.RAILS_SANDBOX_REPAIRER_INTEGRATION_ID;
    await call("/__webhooks/subscribe", { integration_id, url: "http://127.0.0.1:" + server.address().port });
    await ${OPEN};
    known = true;
    await call("/__sandbox/events.wait", { idle: true });
    process.exit(handled === 1 ? 0 : 1);`;
  expect(await verdicts(["--only", "early_event"], source)).toEqual(["passed"]);
});

test("a command that keeps money exact passes odd cents", async () => {
  const source = `
    const { offers } = await call("repairer.jobs.baskets.latest.get", { identity });
    const { total } = await call("repairer.procurements.insert", { identity, offer_ids: [offers[0].id] });
    process.exit(total === offers[0].unit_price ? 0 : 1);`;
  expect(await verdicts(["--only", "odd_cents"], source)).toEqual(["passed"]);
});

test("a job that gets as far passes under a difficult supplier, though the test's assertion fails", async () => {
  const source = `
    await call("/__sandbox/autopilot.set", { supplier: { confirms_after_seconds: 0 } });
    const order = async () => {
      const { offers } = await call("repairer.jobs.baskets.latest.get", { identity });
      const { id } = await call("repairer.procurements.insert", { identity, offer_ids: [offers[0].id] });
      return (await call("repairer.procurements.get", { id })).status.type === "order_confirmed";
    };
    if (!(await order())) (await order(), process.exit(1));`;
  const flags = ["--deep", "--only", "declined_order", ...script(source)];
  expect((await drillAsData(flags)).cases).toMatchObject([
    { status: "passed", command_failure: "the command exited with 1" },
  ]);
  expect((await drill(flags)).stdout).toMatch(/^Passed though the command failed.*: declined_order/);
});

test("a supplier that stops at a cancelled order is told what it left, and one that goes on passes", async () => {
  const confirming = (recovery) => `
    await call("/__sandbox/autopilot.set", { repairer: { orders_every_seconds: 60, times: 2 } });
    await call("/__sandbox/clock.advance", { seconds: 120 });
    for (const { id } of (await call("supplier.procurements.list")).items)
      await call("supplier.procurements.confirm", { id })${recovery};`;
  const flags = ["--deep", "--as", "supplier", "--only", "cancelled_order/*/1"];
  const { cases } = await drillAsData([...flags, ...script(confirming(""))]);
  expect(cases).toMatchObject([{ status: "warning", cause: "unhandled_cancellation" }]);
  expect(cases[0].problems[0]).toBe(
    "The repairer cancelled, and 2 parts of job AUTO-0002 were left on an order that was never confirmed",
  );
  expect(statuses(await drillAsData([...flags, ...script(confirming(".catch(() => {})"))]))).toEqual(["passed"]);
});
