// Correct programs that look like buggy ones, each beside the bug that it resembles.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { counterFile, drill, drillAsData, script, statuses } from "./support.js";

const OPEN_JOB = `const open = (external, init) =>
  call("repairer.jobs.insert", { identity: { external }, if: { exists: "ignore" } }, "", init);`;

test("a test that fails once by itself gets a warning, which fails the drill under --strict", async () => {
  const flaky = script(
    `${OPEN_JOB} await again(() => open("A")); if (countRun(${counterFile()}) === 3) process.exit(1);`,
  );
  expect(await drill(["--strict", "--only", "error", ...flaky])).toMatchObject({
    code: 1,
    stdout: expect.stringContaining("! Warning: The test is flaky (1 case)"),
  });
});

test("every run meets the same habits, with ids of its own, though its orders overtake each other", async () => {
  const file = counterFile();
  const ordering = script(`
    await call("/__sandbox/autopilot.set", { supplier: { confirms_after_seconds: 0, habits: { adds_freight: 0.5 } } });
    const order = async (external) => {
      const identity = { external };
      await call("repairer.jobs.insert", { identity, vehicle: { plate: "LTR482" } });
      await call("repairer.jobs.parts.insert", { identity, parts: [{ name: "Front bumper cover" }] });
      const { offers } = await call("repairer.jobs.baskets.latest.get", { identity });
      const place = () => call("repairer.procurements.insert", { identity, offer_ids: [offers[0].id] });
      const { id } = await place().catch(() => sleep(100).then(place));
      return [id, (await call("repairer.invoices.reconcile", { procurement_id: id })).freight];
    };
    fs.appendFileSync(${file}, JSON.stringify(await Promise.all([..."ABCD"].map(order))) + "\\n");`);
  const result = await drillAsData(["--only", "error/repairer.procurements.insert", ...ordering]);
  expect(statuses(result)).toEqual(Array(4).fill("passed"));
  expect(result.clean.not_compared).toEqual([]);
  const runs = readFileSync(JSON.parse(file), "utf8")
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  expect(new Set(runs.flat().map(([id]) => id)).size).toBe(6 * 4);
  const freights = runs.map((orders) => orders.map(([, freight]) => freight).toSorted());
  expect(new Set(freights.map(String)).size).toBe(1);
  expect(new Set(freights[0]).size).toBeGreaterThan(1);
});

test("a test that gives up before the client's time-out is told what to shorten", async () => {
  const impatient = script(`${OPEN_JOB}
    setTimeout(() => process.exit(1), 2000).unref();
    await again(() => open("A", { signal: AbortSignal.timeout(30_000) }));`);
  const result = await drillAsData(["--only", "no_answer", ...impatient]);
  expect([result.code, ...statuses(result)]).toEqual([0, "warning still_waiting"]);
  expect(result.cases[0].problems[0]).toMatch(/still waiting .* when the test gave up/);
  expect(result.warnings[0].fix).toContain("keep it well under the test's own deadline");
});

test("a client that dies of its own time-out just as suddenly fails", async () => {
  const dying = script(`${OPEN_JOB}
    const attempt = () => open("A", { signal: AbortSignal.timeout(1000) });
    await attempt().catch((error) => (error.name === "TimeoutError" ? process.exit(1) : attempt()));`);
  expect(statuses(await drillAsData(["--only", "no_answer", ...dying]))).toEqual(["failed no_retry_after_timeout"]);
});

test("each pause gets the whole patience, and the drill says only what it saw", async () => {
  const pausing = script(`${OPEN_JOB}
    await open("A").catch(() => sleep(3000).then(() => open("A"))).catch(() => sleep(60_000).then(() => open("A")));`);
  const { code, cases } = await drillAsData(["--deep", "--only", "repeated_error", "--patience", "2", ...pausing]);
  expect([code, cases[0].title]).toEqual([0, "No retry came within 2 s of a second 503"]);
});

test("a test's own read is told of the observer header, which then keeps it out of the drill", async () => {
  const checking = (write, init) =>
    script(
      `${OPEN_JOB} await ${write}; await call("repairer.jobs.get", { identity: { external: "A" } }, "", ${init});`,
    );
  const result = await drillAsData(["--only", "error", ...checking(`again(() => open("A"))`)]);
  expect([result.code, ...statuses(result)]).toEqual([0, "passed", "warning own_read"]);
  expect(result.warnings[0].fix).toContain("x-partifact-observer: 1");

  const observing = checking(`again(() => open("A"))`, `{ headers: { "x-partifact-observer": "1" } }`);
  expect(statuses(await drillAsData(["--only", "error", ...observing]))).toEqual(["passed"]);
});

test("a forgery and its event are told apart in the timeline", async () => {
  const consuming = script(`${OPEN_JOB}
    const server = (await import("node:http")).createServer((_, response) => response.writeHead(200).end());
    await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve).unref());
    const url = "http://127.0.0.1:" + server.address().port;
    await call("/__webhooks/subscribe", { integration_id: env.RAILS_SANDBOX_REPAIRER_INTEGRATION_ID, url });
    await open("A");
    await call("/__sandbox/events.wait", { idle: true });`);
  const result = await drillAsData(["--only", "tampered_event", ...consuming]);
  expect(statuses(result)).toEqual(["failed accepts_tampered"]);
  expect(result.cases[0].timeline).toMatchObject([
    { kind: "call", text: "repairer.jobs.insert for A → 200" },
    { kind: "event", text: "job.inserted → 200", trouble: "tampered_event" },
    { kind: "event", text: "job.inserted → 200" },
    { kind: "end", text: "the command passed" },
  ]);
});
