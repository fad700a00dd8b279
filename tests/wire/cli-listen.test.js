import { expect, onTestFinished, test } from "vitest";
import { networkFailure } from "../../js/cli/network-failure.js";
import { tenant, url } from "./support/api.js";
import { makeCertificate } from "./support/certificate.js";
import { startConsumer } from "./support/consumer.js";
import { freePort, launch, run } from "./support/processes.js";
import { startRelay } from "./support/relay.js";
import { CLI } from "./support/server.js";

/** Forwards all the events of a new world that has these jobs. */
async function listen(jobs, target, flags = [], variables = {}) {
  const world = tenant();
  for (const job of jobs) await world.openJob(job);
  const args = [CLI, "listen", "--url", url, "--tenant", world.name, "--after", "0", "--forward-to", target, ...flags];
  const listener = launch("node", args, { env: { ...process.env, ...variables } });
  onTestFinished(() => listener.stop());
  return { ...listener, world };
}

const jobsOf = ({ received }) => received.map(({ event }) => event.data.external_id);

test("it gives up on an event that keeps breaking the connection, says so, and goes on", async () => {
  const consumer = await startConsumer(({ event }, _, response) =>
    event.data.external_id === "bad" ? void response.destroy() : 204,
  );
  const listener = await listen(["bad", "good"], consumer.url, ["--json"]);
  await listener.printed(/Gave up on job.inserted \S+ after 4 tries: the connection was reset/);
  await listener.printed(/"status":null,"error":"the connection was reset.*\n.*"status":204,"error":null/);
  expect(jobsOf(consumer)).toEqual(["bad", "bad", "bad", "bad", "good"]);
});

test("it waits for a consumer that is down", async () => {
  const port = await freePort();
  const listener = await listen(["first", "second"], `localhost:${port}`);
  await listener.printed(/the connection was refused.*The events wait for it/);
  const consumer = await startConsumer(undefined, { port });
  await expect.poll(() => jobsOf(consumer)).toEqual(["first", "second"]);
});

test("it also waits at a forwarded port with nothing behind it", async () => {
  const consumer = await startConsumer();
  const relay = await startRelay(consumer.url);
  relay.cut();
  const listener = await listen(["first"], relay.url);
  await listener.printed(/the connection was reset.*The events wait for it/);
  relay.mend();
  await expect.poll(() => jobsOf(consumer)).toEqual(["first"]);
});

test("it names a time-out and a redirect", async () => {
  const consumer = await startConsumer((_, count) => (count === 1 ? undefined : 308));
  const listener = await listen(["slow"], consumer.url, ["--timeout", "1"]);
  await listener.printed(/no answer within 1 s; --timeout[^]*was not delivered: the answer was a redirect/);
});

test("it names a certificate that it doesn't trust, and takes one from NODE_EXTRA_CA_CERTS", async () => {
  const tls = makeCertificate();
  const consumer = await startConsumer(undefined, { tls });
  await (await listen(["untrusted"], consumer.url)).printed(/certificate was not accepted.*NODE_EXTRA_CA_CERTS/);
  await listen(["trusted"], consumer.url, [], { NODE_EXTRA_CA_CERTS: tls.file });
  await expect.poll(() => jobsOf(consumer)).toEqual(["trusted"]);
});

const failure = (code) => Object.assign(new Error("failed"), { code });

test("a cause is found however Node wraps it", () => {
  const bothAddresses = new AggregateError([failure("EADDRNOTAVAIL"), failure("ECONNREFUSED")]);
  for (const [error, cause, isUnreached] of [
    [failure("ENOTFOUND"), "the host name was not found (ENOTFOUND)", true],
    [new TypeError("fetch failed", { cause: failure("EAI_AGAIN") }), "the host name was not found (EAI_AGAIN)", true],
    [Object.assign(bothAddresses, { code: "EADDRNOTAVAIL" }), "the connection was refused (ECONNREFUSED)", true],
    [new Error("odd"), "the connection failed (odd)", false],
  ]) {
    expect(networkFailure(error)).toEqual({ cause, isUnreached });
  }
});

test("--events picks types and groups", async () => {
  const consumer = await startConsumer();
  const { world } = await listen(["skipped"], consumer.url, [
    "--as",
    "repairer",
    "--events",
    "Invoice.*, job.updated, return.*",
  ]);
  await world.lifecycle();
  await expect.poll(() => consumer.received.map(({ event }) => event.event_type)).toEqual(["invoice.reconciled"]);
});

test("a user name and password go as basic auth, and are never shown", async () => {
  const consumer = await startConsumer();
  const listener = await listen(["job"], consumer.url.replace("http://", "ana:hunter2@100%%2Fō@"));
  await listener.printed(/200 {2}job.inserted/);
  expect(consumer.received[0].headers.authorization).toBe(
    `Basic ${Buffer.from("ana:hunter2@100%/ō").toString("base64")}`,
  );
  expect(listener.output()).not.toContain("hunter2");
});

test.for([
  [["--forward-to", "http://ana:hunter2/x@127.0.0.1"], "%2F"],
  [["http://ana:hunter2@127.0.0.1"], "one argument too many"],
  [["--forward-to", "127.0.0.1", "--timeout", "0"], "from 1 to"],
  [["--forward-to", "127.0.0.1", "--events", "job.created"], "job.inserted"],
  [["--forward-to", "127.0.0.1", "--events", ","], "job.inserted"],
])("wrong usage is named: %j", async ([flags, advice]) => {
  const { code, stderr } = await run("node", [CLI, "listen", "--url", url, ...flags]);
  expect([code, stderr]).toEqual([2, expect.stringContaining(advice)]);
  expect(stderr).not.toContain("hunter2");
});
