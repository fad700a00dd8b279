// What --deep makes of correct programs that look like its bugs.
import { expect, test } from "vitest";
import { REPAIRER } from "../wire/support/api.js";
import { counterFile, drillAsData, script, statuses } from "./support.js";

const OPEN = `call("repairer.jobs.insert", { identity: { external: "A" }, if: { exists: "ignore" } })`;

const verdicts = async (flags, source) => statuses(await drillAsData(["--deep", ...flags, ...script(source)]));

const retrying = (tries, pauseMs) =>
  `for (let left = ${tries}; !(await ${OPEN}.catch(() => {})); await sleep(${pauseMs})) if (--left === 0) process.exit(1);`;

test.concurrent.for([
  ["gives up after three tries with its pauses patched out", retrying(3, 0), "passed"],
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

/** Subscribes a consumer. `handle` gets the `event`, its `event_type` and `data`, and the `response`. */
const consuming = (handle) => `
  const server = (await import("node:http")).createServer(async (request, response) => {
    const event = await (await import("node:stream/consumers")).json(request);
    const { event_type, data } = event;
    ${handle};
    response.end();
  });
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
  const integration_id = env.RAILS_SANDBOX_REPAIRER_INTEGRATION_ID;
  await call("/__webhooks/subscribe", { integration_id, url: "http://127.0.0.1:" + server.address().port });`;

/** It orders, and waits for the confirmation. `handle` keeps the status of each order in `known`. */
const ordering = (handle, seconds) => `
  const known = new Map();
  ${consuming(handle)}
  await call("/__sandbox/autopilot.set", { supplier: { confirms_after_seconds: ${seconds} } });
  const { offers } = await call("repairer.jobs.baskets.latest.get", { identity });
  const { id } = await call("repairer.procurements.insert", { identity, offer_ids: [offers[0].id] });
  if (!known.has(id)) known.set(id, "order_requested");
  await call("/__sandbox/events.wait", { event_type: "procurement.order_confirmed" });
  await call("/__sandbox/events.wait", { idle: true });
  if (known.get(id) !== "order_confirmed") process.exit(1);
  await call("repairer.invoices.reconcile", { procurement_id: id });
  process.exit();`;

const NOTE_CONFIRMATION = `if (event_type === "procurement.order_confirmed") known.set(data.id, data.status.type)`;

test.concurrent.for([
  ["drops it", `if (known.has(data.id)) ${NOTE_CONFIRMATION}`, "failed event_before_response"],
  ["keeps it", NOTE_CONFIRMATION, "passed"],
])("a confirmation that takes a second still comes early to a consumer that %s", async ([, handle, verdict]) => {
  expect(await verdicts(["--only", "early_event/*procurements.insert"], ordering(handle, 1))).toEqual([verdict]);
});

test.concurrent.for([
  [
    "copies its status",
    `if (/updated|confirmed/.test(event_type)) known.set(data.id, data.status.type)`,
    "warning trusts_event_order",
  ],
  ["doesn't", NOTE_CONFIRMATION, "passed"],
])("an update that comes after the confirmation, to a consumer that %s", async ([, handle, verdict]) => {
  expect(await verdicts(["--only", "late_update"], ordering(handle, 0))).toEqual([verdict]);
});

/** Any confirmation makes it read all of its orders. With `polls` it does so once more at the end. */
const twoOrders = (polls) => `
  const [placed, booked] = [[], new Set()];
  const reconcileAll = async () => {
    for (const { id, status } of (await call("repairer.procurements.list", { identity })).items)
      if (status.type === "order_confirmed") await call("repairer.invoices.reconcile", { procurement_id: id }).then(() => booked.add(id));
  };
  ${consuming(`if (event_type === "procurement.order_confirmed") await reconcileAll()`)}
  await call("/__sandbox/autopilot.set", { supplier: { confirms_after_seconds: 0 } });
  while (placed.length < 2) {
    const { offers } = await call("repairer.jobs.baskets.latest.get", { identity });
    placed.push((await call("repairer.procurements.insert", { identity, offer_ids: [offers[0].id] })).id);
    await call("/__sandbox/events.wait", { idle: true });
  }
  ${polls ? "await reconcileAll();" : ""}
  process.exit(placed.every((id) => booked.has(id)) ? 0 : 1);`;

test.concurrent.for([
  ["relies on events", false, ["passed", "warning needs_every_event"]],
  ["also polls", true, ["passed", "passed"]],
])("only the last lost confirmation shows whether a consumer %s", async ([, polls, expected]) => {
  expect(await verdicts(["--only", "lost_event/*order_confirmed"], twoOrders(polls))).toEqual(expected);
});

test("a consumer that refuses text beyond ASCII is not told that the pieces are to blame", async () => {
  const refusing = `if (/[^ -~]/.test(JSON.stringify(event))) response.statusCode = 400`;
  const source = `${consuming(refusing)} await ${OPEN}; await call("/__sandbox/events.wait", { event_type: "job.inserted" }); process.exit();`;
  expect(await verdicts(["--only", "split_event"], source)).toEqual(["failed refuses_new_text"]);
});

test("parts that are ordered again, on an order that is then forgotten, are told of as that", async () => {
  const source = `
    await call("/__sandbox/autopilot.set", { supplier: { confirms_after_seconds: 0 } });
    const { offers } = await call("repairer.jobs.baskets.latest.get", { identity });
    const [best, rival] = offers.filter((it) => it.part_id === offers[0].part_id);
    const order = ({ id }) => call("repairer.procurements.insert", { identity, offer_ids: [id] });
    await call("repairer.invoices.reconcile", { procurement_id: (await order(best)).id }).catch(() => order(rival));`;
  expect(await verdicts(["--only", "declined_order"], source)).toEqual(["warning unfinished_reorder"]);
});

test("a test that expects a price is not told that it keeps money in a float", async () => {
  const source = `
    const { offers } = await call("repairer.jobs.baskets.latest.get", { identity });
    const { total } = await call("repairer.procurements.insert", { identity, offer_ids: [offers[0].id] });
    const file = ${counterFile()};
    if (!fs.existsSync(file)) fs.writeFileSync(file, total);
    process.exit(total === fs.readFileSync(file, "utf8") ? 0 : 1);`;
  expect(await verdicts(["--only", "odd_cents"], source)).toEqual(["warning expects_usual_prices"]);
});

test("nobody is told to order again what no other supplier sells", async () => {
  const source = `
    await call("/__sandbox/autopilot.set", { supplier: { confirms_after_seconds: 0 } });
    const { offers } = await call("repairer.jobs.baskets.latest.get", { identity });
    const sole = offers.find((it) => offers.every((other) => other.part_id !== it.part_id || other.supplier_id === it.supplier_id));
    await call("repairer.procurements.insert", { identity, offer_ids: [sole.id] });`;
  const skipped = { status: "skipped", reason: "no other supplier offered a part of that order" };
  const { cases } = await drillAsData(["--deep", "--only", "declined_order,dropped_line", ...script(source)]);
  expect(cases).toMatchObject([skipped, skipped]);
});

test("a secret that every run prints is told of once, only under --deep, and is never shown", async () => {
  const printing = script(`console.log("key", env.RAILS_SANDBOX_REPAIRER_WEBHOOK_SECRET); await ${OPEN};`);
  const [plain, deep] = await Promise.all(
    [[], ["--deep"]].map((flags) => drillAsData([...flags, "--only", "error,unknown_fields", ...printing])),
  );
  expect([plain.warnings, deep.warnings]).toMatchObject([[], [{ cause: "leaks_secret", cases: [] }]]);
  for (const result of [plain, deep]) {
    expect(statuses(result)).toEqual(["failed no_retry", "passed"]);
    expect(result.cases[0].output).toContain("key ***\n");
    expect(JSON.stringify(result)).not.toContain(REPAIRER.webhook_secret);
  }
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
