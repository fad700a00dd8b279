// What an app does once an outage is over, and what it does after its test has given up.
import { test } from "vitest";
import { appDoing, waitingFor } from "./small-app.js";
import { drillAsData, statuses } from "./support.js";

const open = (reference, init = "{}") =>
  `call("repairer.jobs.insert", { identity: { external: ${reference} }, if: { exists: "ignore" } }, "", ${init})`;
const OPEN_NEW = open("crypto.randomUUID()");

function drilling(only, work, { first, patience = 3, test: setUp, onTestFinished }) {
  const flags = ["--deep", "--only", only, "--patience", String(patience)];
  return drillAsData([...flags, "--app", appDoing(work, { first, onTestFinished }), ...waitingFor(1000, setUp)]);
}

test.concurrent.for([
  ["whose worker dies", "failed stuck_after_outage", `await (queue = queue.then(() => ${OPEN_NEW}));`],
  ["that exits", "failed stuck_after_outage", `await ${OPEN_NEW}.catch(() => process.exit(1));`],
  ["that gives one task up", "passed", `await ${OPEN_NEW};`],
  [
    "whose circuit breaker stays open for five seconds",
    "passed",
    `if (Date.now() < failedAt + 5000) throw new Error("The circuit is open");
    await ${OPEN_NEW}.catch((error) => ((failedAt = Date.now()), Promise.reject(error)));`,
    8,
  ],
])("after an outage, an app %s: %s", async ([, verdict, work, patience], { expect, onTestFinished }) => {
  const first = "let [queue, failedAt] = [Promise.resolve(), 0];";
  expect(statuses(await drilling("recovery", work, { first, patience, onTestFinished }))).toEqual([verdict]);
});

test.concurrent.for([
  ["writes nothing new", `await ${open('"A"')};`],
  ["can't run twice", `await call("repairer.jobs.insert", { identity: { external: "A" } });`],
])("recovery is skipped for a test that %s", async ([reason, work], { expect, onTestFinished }) => {
  expect((await drilling("recovery", work, { onTestFinished })).cases).toMatchObject([
    { status: "skipped", reason: expect.stringMatching(new RegExp(`${reason}.*a fresh job reference`)) },
  ]);
});

test.concurrent.for([
  ["no time-out", "failed no_timeout", "{}"],
  ["a time-out that is longer than its test waits", "warning still_waiting", "{ signal: AbortSignal.timeout(2500) }"],
])("under --deep, an app with %s: %s", async ([, verdict, init], { expect, onTestFinished }) => {
  expect(statuses(await drilling("no_answer", `await again(() => ${open('"A"', init)});`, { onTestFinished }))).toEqual(
    [verdict],
  );
});

const ORDER = `
  const { offers } = await call("repairer.jobs.baskets.latest.get", { identity });
  const order = async ({ id: offer }) => {
    const { id } = await call("repairer.procurements.insert", { identity, offer_ids: [offer] });
    return (await call("repairer.procurements.get", { id })).status.type === "order_confirmed";
  };
  const [best, rival] = offers.filter((it) => it.part_id === offers[0].part_id);`;
const AUTOPILOT = `await call("/__sandbox/autopilot.set", { supplier: { confirms_after_seconds: 0 } });`;

test.concurrent.for([
  ["orders again only after its test has given up", "passed", "await sleep(2500).then(() => order(rival))"],
  ["doesn't order again", "warning unhandled_decline", "await sleep(2500)"],
])("after a declined order, an app that %s: %s", async ([, verdict, recovery], { expect, onTestFinished }) => {
  const work = `${ORDER} if (!(await order(best))) ${recovery};`;
  expect(statuses(await drilling("declined_order", work, { test: AUTOPILOT, onTestFinished }))).toEqual([verdict]);
});
