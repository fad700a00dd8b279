import { expect, test } from "vitest";
import { headersOf, INSTALL, REPAIRER, SECRETS, SEEDED, sleep, tenant } from "./support/api.js";
import { startConsumer } from "./support/consumer.js";

const PARTS = { ...SEEDED, parts: [{ name: "Radiator" }] };
const failOnce = (world, type) => world.control("faults.insert", { method: "*", effect: { type }, times: 1 });
const repeat = async (count, act) => {
  for (let done = 0; done < count; done++) await act();
};

const CARELESS = [
  [
    "retried_permanent_error",
    "error",
    /no job/,
    2,
    (world) => repeat(2, () => world.call("repairer.jobs.get", { identity: { external: "x" } })),
  ],
  [
    "ignored_retry_after",
    "error",
    /Retry-After/,
    2,
    async (world) => {
      await world.control("faults.insert", {
        method: "*",
        effect: { type: "rate_limit", retry_after_seconds: 600 },
        times: 1,
      });
      await repeat(2, () => world.call("businesses.list"));
    },
  ],
  [
    "duplicate_after_lost_response",
    "error",
    /second time/,
    2,
    async (world) => {
      await failOnce(world, "lost_response");
      await repeat(2, () => world.call("repairer.jobs.parts.insert", PARTS));
    },
  ],
  [
    "duplicate_after_lost_response",
    "error",
    /keep its reference/,
    2,
    async (world) => {
      await failOnce(world, "lost_response");
      await repeat(2, () =>
        world.call("repairer.jobs.insert", { identity: { external: crypto.randomUUID() }, claim_number: "7" }),
      );
    },
  ],
  ["unknown_field", "warning", /mean data\.claim_number\?/, 1, (world) => world.openJob("x", { claimNumber: "7" })],
  [
    "missing_json_content_type",
    "warning",
    /Content-Type/,
    1,
    (world) => world.post("/api/2026-01/businesses.list", {}, { ...headersOf(REPAIRER), "content-type": "text/plain" }),
  ],
  ["uses_extension", "info", /repairer\.jobs\.list/, 1, (world) => world.ok("repairer.jobs.list")],
  [
    "polls_instead_of_webhooks",
    "warning",
    /Subscribe/,
    6,
    (world) => repeat(6, () => world.ok("repairer.jobs.get", SEEDED)),
  ],
  [
    "webhook_unacknowledged",
    "warning",
    /HTTP 500/,
    1,
    async (world) => {
      await world.subscribe(REPAIRER, (await startConsumer(() => 500)).url);
      await world.control("webhooks.probe", REPAIRER);
      await world.openJob();
      await expect.poll(async () => (await world.events())[0].attempts.length).toBeGreaterThan(0);
    },
  ],
  [
    "webhook_not_verified",
    "error",
    /refuse a body whose HMAC/,
    0,
    async (world) => {
      await world.subscribe(REPAIRER, (await startConsumer()).url);
      await world.control("webhooks.probe", REPAIRER);
    },
  ],
];

test.for(CARELESS)("a careless client trips %s", async ([rule, severity, message, requests, client]) => {
  const world = tenant();
  await client(world);
  const findings = (await world.control("report.get")).findings.filter((finding) => finding.rule === rule);
  expect(findings).toMatchObject([{ severity, message: expect.stringMatching(message) }]);
  expect(findings[0].request_ids).toHaveLength(requests);
  expect((await world.control("requests.list")).items.map((entry) => entry.id)).toEqual(
    expect.arrayContaining(findings[0].request_ids),
  );
});

test("a careful client gets no error and no warning", async () => {
  const world = tenant();
  const verifies = ({ event, isSignedWith }) =>
    isSignedWith(SECRETS.repairer) && Date.now() - Date.parse(event.timestamp) < 300_000 ? 200 : 401;
  await world.subscribe(REPAIRER, (await startConsumer(verifies)).url);
  await world.control("webhooks.probe", REPAIRER);
  await world.ok("integrations.insert", INSTALL);

  await failOnce(world, "rate_limit");
  const identify = () => world.call("tier1.prepare", { identifiers: [{ plate: "MQD317" }] });
  await sleep((await identify()).headers.get("retry-after") * 1000);
  await identify();

  await failOnce(world, "lost_response");
  await repeat(2, () =>
    world.call("repairer.jobs.insert", { identity: { external: "careful" }, if: { exists: "ignore" }, data: {} }),
  );
  await failOnce(world, "error");
  await repeat(2, () => world.call("repairer.jobs.parts.insert", PARTS));
  await world.lifecycle();
  await expect.poll(async () => (await world.control("world.get")).counts.pending_events).toBe(0);

  const { findings, lifecycle } = await world.control("report.get");
  expect(findings.map((finding) => [finding.rule, finding.severity])).toEqual([
    ["uses_extension", "info"],
    ["uses_extension", "info"],
  ]);
  expect(lifecycle.map((step) => step.exercised)).toEqual(Array(9).fill(true));
});
