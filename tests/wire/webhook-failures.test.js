import { expect, test } from "vitest";
import { REPAIRER, tenant } from "./support/api.js";
import { makeCertificate } from "./support/certificate.js";
import { startConsumer } from "./support/consumer.js";
import { freePort } from "./support/processes.js";
import { host, ownServer } from "./support/server.js";

async function firstAttempt(world, target) {
  await world.subscribe(REPAIRER, target);
  await world.openJob();
  await expect.poll(async () => (await world.events())[0].attempts).not.toEqual([]);
  return (await world.events())[0].attempts[0];
}

const consumerThat = async (...how) => (await startConsumer(...how)).url;
const FAILURES = {
  refused: async () => `http://127.0.0.1:${await freePort()}/webhooks`,
  reset: () => consumerThat((_, __, response) => void response.destroy()),
  certificate: () => consumerThat(undefined, { tls: makeCertificate() }),
  handshake: async () => (await consumerThat()).replace("http:", "https:"),
  // As a deployed Worker's fetch reports it.
  "host name": () => consumerThat(() => 530),
  redirect: () => consumerThat((_, __, response) => (response.setHeader("location", "/login"), 302)),
};

test.for(Object.keys(FAILURES))("an attempt, the probe and the report name the cause: %s", async (cause) => {
  const world = tenant();
  const { error } = await firstAttempt(world, await FAILURES[cause]());
  // The Workers runtime doesn't tell these apart.
  const isHidden = host === "workerd" && ["refused", "reset", "handshake"].includes(cause);
  expect(error).toContain(isHidden ? "the connection failed" : cause);
  const { checks } = await world.control("webhooks.probe", REPAIRER);
  expect(checks[0]).toMatchObject({ passed: false, error });
  expect(checks.filter(({ passed }) => passed)).toEqual([]);
  const { findings } = await world.control("report.get");
  for (const rule of ["webhook_unacknowledged", "webhook_not_verified"])
    expect(findings.find((finding) => finding.rule === rule).message).toContain(error);
});

test("WEBHOOK_TIMEOUT_SECONDS sets how long a consumer has", async () => {
  const world = tenant((await ownServer({ variables: { WEBHOOK_TIMEOUT_SECONDS: 1 } })).url);
  expect(await firstAttempt(world, await consumerThat(() => undefined))).toMatchObject({
    status: null,
    error: "no answer within 1 second",
  });
  expect(JSON.stringify(await world.control("report.get"))).toContain("no answer within 1 second");
});

test("a forgery that is accepted is an error, even if the valid event was not", async () => {
  const world = tenant();
  await world.subscribe(REPAIRER, await consumerThat(({ signature }) => (signature ? 500 : 200)));
  const { checks } = await world.control("webhooks.probe", REPAIRER);
  expect(checks.filter(({ conclusive }) => conclusive).map(({ name }) => name)).toEqual(["valid", "unsigned"]);
  expect((await world.control("report.get")).findings).toMatchObject([
    { rule: "webhook_not_verified", severity: "error", message: expect.stringContaining("partly-hmac-sha256") },
  ]);
});
