import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { REPAIRER, SECRETS, send, SUPPLIER, tenant, url } from "./support/api.js";
import { sign, startConsumer } from "./support/consumer.js";
import { codeBlocks, readPage } from "./support/pages.js";
import { freePort, launch, scratchFolder } from "./support/processes.js";
import { ownServer } from "./support/server.js";

const probe = async (world, pair = REPAIRER) =>
  Object.fromEntries((await world.control("webhooks.probe", pair)).checks.map((check) => [check.name, check.passed]));
const ALL_PASSED = { valid: true, duplicate: true, tampered: true, stale: true, unsigned: true };
const statusesIn = async (world) => (await world.events()).map((event) => event.status.type);

test.for([
  ["ts", "consumer.mts", "node"],
  ["python", "consumer.py", "python"],
])("the docs' %s consumer accepts real deliveries and passes the probe", async ([language, name, program]) => {
  const [file, port, world] = [join(scratchFolder(), name), await freePort(), tenant()];
  writeFileSync(file, codeBlocks(readPage("docs/webhooks.md"), language)[0]);
  const consumer = launch(program, [file], { env: { ...process.env, PORT: port } });
  onTestFinished(() => consumer.stop());
  await consumer.printed(/Listening/);
  await world.subscribe(REPAIRER, `http://localhost:${port}/webhooks`);
  await world.openJob("Ōtautahi — 東京 🚗");
  await consumer.printed(/job\.inserted.*Ōtautahi — 東京 🚗/);
  await expect.poll(() => statusesIn(world)).toEqual(["delivered"]);
  expect(await probe(world)).toEqual(ALL_PASSED);
});

test("the probe fails a consumer that verifies nothing, and one that isn't there", async () => {
  const world = tenant();
  expect((await world.tryControl("webhooks.probe", SUPPLIER)).status).toBe(422);
  await world.subscribe(SUPPLIER, (await startConsumer()).url);
  expect(await probe(world, SUPPLIER)).toEqual({ ...ALL_PASSED, tampered: false, stale: false, unsigned: false });
  await world.subscribe(SUPPLIER, (await startConsumer((_, __, response) => void response.destroy())).url);
  expect(Object.values(await probe(world, SUPPLIER))).toEqual([false, false, false, false, false]);
});

test("a confirmation gives each side one event under its own secret, and a failed call gives none", async () => {
  const [world, buyer, seller] = [tenant(), await startConsumer(), await startConsumer()];
  const { id } = await world.order();
  await world.subscribe(REPAIRER, buyer.url);
  await world.subscribe(SUPPLIER, seller.url.replace("127.0.0.1", "0.0.0.0"));
  const confirmed = await world.ok("supplier.procurements.confirm", { id });
  expect((await world.call("supplier.procurements.confirm", { id })).status).toBe(422);
  await expect.poll(() => statusesIn(world)).toEqual(["not_sent", "not_sent", "delivered", "delivered"]);
  for (const [{ received }, pair, secret] of [
    [buyer, REPAIRER, SECRETS.repairer],
    [seller, SUPPLIER, SECRETS.supplier],
  ]) {
    expect(received.map((delivery) => delivery.isSignedWith(secret))).toEqual([true]);
    expect(received[0].event).toMatchObject({
      event_type: "procurement.order_confirmed",
      integration_id: pair.integration_id,
      data: confirmed,
    });
    expect((await world.events(pair)).at(-1)).toMatchObject({
      body: received[0].body,
      signature: received[0].signature,
    });
  }
});

test("a consumer that hangs, fails or redirects gets the same id again, stamped and signed anew", async () => {
  const elsewhere = await startConsumer();
  const firstAnswers = [
    [() => undefined, { status: null, error: "no answer within 10 seconds" }],
    [() => 500, { status: 500, error: null }],
    [
      (response) => (response.setHeader("location", elsewhere.url), 307),
      { status: 307, error: expect.stringContaining("redirect") },
    ],
  ];
  await Promise.all(
    firstAnswers.map(async ([first, attempt]) => {
      const [world, consumer] = [
        tenant(),
        await startConsumer((_, count, response) => (count === 1 ? first(response) : 204)),
      ];
      await world.subscribe(REPAIRER, consumer.url);
      await world.openJob();
      await expect.poll(() => consumer.received.length).toBe(2);
      const [one, two] = consumer.received;
      expect(two.event).toEqual({ ...one.event, timestamp: two.event.timestamp });
      expect(Date.parse(two.event.timestamp) - Date.parse(one.event.timestamp)).toBeGreaterThanOrEqual(5000);
      expect(two.isSignedWith(SECRETS.repairer)).toBe(true);
      await expect.poll(async () => (await world.events())[0].attempts).toMatchObject([attempt, { status: 204 }]);
      expect(JSON.stringify(await world.events())).not.toContain("own words");
    }),
  );
  expect(elsewhere.received).toEqual([]);
});

test("a delivery that was pending when the server was killed arrives after the restart", async () => {
  const [data, consumer] = [scratchFolder(), await startConsumer((_, count) => (count === 1 ? undefined : 200))];
  const first = await ownServer({ data });
  await tenant(first.url, "kept").subscribe(REPAIRER, consumer.url);
  await tenant(first.url, "kept").openJob();
  await expect.poll(() => consumer.received.length).toBe(1);
  await first.stop("SIGKILL");
  const world = tenant((await ownServer({ data })).url, "kept");
  await expect.poll(() => statusesIn(world)).toEqual(["delivered"]);
  expect(consumer.received[1].event.id).toBe(consumer.received[0].event.id);
});

test("in public mode the sink gets its events, and loopback is recorded but not sent", async () => {
  const [world, consumer] = [
    tenant((await ownServer({ variables: { SANDBOX_MODE: "public" } })).url),
    await startConsumer(),
  ];
  await world.subscribe(REPAIRER, `${world.base}/__webhooks/sink`);
  const subscribed = await world.post("/__webhooks/subscribe", { ...SUPPLIER, url: consumer.url });
  expect([subscribed.text, subscribed.hint]).toEqual(['{"ok":true}', expect.stringContaining("listen")]);
  await world.order();
  expect(await world.events()).toMatchObject([
    { status: { type: "delivered" } },
    { status: { type: "not_sent" }, attempts: [{ error: expect.stringContaining("listen") }] },
  ]);
  expect((await send(`${world.base}/t/${world.name}/__webhooks/sink`)).body.items).toMatchObject([
    { verified: true, event_type: "procurement.order_requested" },
  ]);
  expect(await probe(world)).toEqual(ALL_PASSED);
  expect(consumer.received).toEqual([]);
});

test("the sink verifies what is posted to it, for its own tenant", async () => {
  const world = tenant();
  await world.openJob();
  const [{ body, signature }] = await world.events();
  const post = async (text, value) =>
    (await world.post("/__webhooks/sink", text, { "partly-hmac-sha256": value })).body;
  expect(await post(body, signature)).toEqual({ ok: true, duplicate: false });
  expect(await post(body, signature)).toEqual({ ok: true, duplicate: true });
  expect(await post(body, sign(SECRETS.supplier, body))).toEqual({ ok: false, reason: "bad_signature" });
  expect((await send(`${url}/t/${tenant().name}/__webhooks/sink`)).body).toEqual({ items: [] });
});
