// The engine inside a user's own process: `startSandbox` and `createSandbox`.
import { once } from "node:events";
import { readdirSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { build } from "esbuild";
import { expect, onTestFinished, test, vi } from "vitest";
import { createSandbox } from "../../dist/engine.js";
import { ApiError, startSandbox } from "../../dist/index.js";
import { headersOf, REPAIRER, SECRETS, SEEDED, send, sleep, tenant } from "./support/api.js";
import { useBrowser } from "./support/browser.js";
import { startConsumer } from "./support/consumer.js";
import { launch, run, scratchFolder } from "./support/processes.js";
import { CLI, ownServer, projectWithPackage } from "./support/server.js";

const open = useBrowser();
const GET_JOB = "/api/2026-01/repairer.jobs.get";

async function own(start, options) {
  const sandbox = await start(options);
  onTestFinished(() => sandbox.stop());
  return sandbox;
}

const runModule = (script) => run("node", ["--input-type=module", "-e", script], { cwd: projectWithPackage() });

const delay = ({ control }, ms) =>
  control.call("faults.insert", { method: "repairer.jobs.get", effect: { type: "delay", ms } });

test("startSandbox answers a caller that blocks, and lets the process end after a stop", async () => {
  const { code, stdout, stderr } = await runModule(`
    import { execFileSync } from "node:child_process";
    import { startSandbox } from "rails-sandbox";
    const sandbox = await startSandbox();
    console.log(execFileSync("curl", ["-sS", "--max-time", "30", sandbox.url + "/health"], { encoding: "utf8" }));
    await Promise.all([sandbox.stop(), sandbox.stop(), sandbox.stopped]);
    await sandbox.stop();`);
  expect({ code, stderr }).toEqual({ code: 0, stderr: "" });
  expect(JSON.parse(stdout).ok).toBe(true);
});

test.for([
  ["startSandbox", startSandbox],
  ["createSandbox", createSandbox],
])("%s keeps its own time while the timers are faked", async ([, start]) => {
  const today = Date.now();
  vi.useFakeTimers({ now: 0, toFake: ["Date", "setTimeout", "clearTimeout", "setInterval", "clearInterval"] });
  onTestFinished(() => vi.useRealTimers());
  const world = (await own(start)).tenant();
  await delay(world, 20);
  expect((await world.repairer.call("repairer.jobs.get", SEEDED)).external_id).toBe("CCC-2026-04817");
  const { now } = await world.control.call("clock.advance", { seconds: 1 });
  expect(Date.parse(now)).toBeGreaterThan(today - 1000);
});

test.for([
  ["startSandbox", startSandbox],
  ["createSandbox", createSandbox],
])("%s names a wrong setting and a wrong seed", async ([, start]) => {
  await expect(start({ settings: { IDLE_SECONDS: "1h" } })).rejects.toThrow(/^Can't start: .*IDLE_SECONDS/);
  const document = await tenant().control("world.export");
  document.jobs[0].site_id = crypto.randomUUID();
  const seed = join(scratchFolder(), "world.json");
  writeFileSync(seed, JSON.stringify(document));
  await expect(start({ seed })).rejects.toThrow(/world\.json: .*jobs\[0\]\.site_id/);
});

test("createSandbox's fetch takes paths, Requests and streams", async () => {
  const { fetch, url } = await own(createSandbox);
  const call = { method: "POST", headers: headersOf(REPAIRER), body: JSON.stringify(SEEDED) };
  const answers = [
    await fetch(GET_JOB, call),
    await fetch(new URL(GET_JOB, url), { ...call, body: new Blob([call.body]).stream(), duplex: "half" }),
    await fetch(new Request(`https://api.example.com${GET_JOB}`, call)),
  ];
  for (const answer of answers) expect((await answer.json()).external_id).toBe("CCC-2026-04817");
  expect((await fetch(GET_JOB, { ...call, body: " ".repeat(17 * 2 ** 20) })).status).toBe(413);
  const preflight = { origin: "https://app.example", "access-control-request-method": "POST" };
  expect((await fetch(GET_JOB, { method: "OPTIONS", headers: preflight })).status).toBe(204);
  expect(await (await fetch("/docs")).text()).toContain("<html");
  expect(await (await fetch("/docs", { method: "HEAD" })).text()).toBe("");
});

test("an abort or a stop ends a call that is waiting", async () => {
  const sandbox = await own(createSandbox);
  const world = sandbox.tenant();
  await delay(world, 30_000);
  const get = (signal) => world.repairer.call("repairer.jobs.get", SEEDED, { signal });
  await expect(get(AbortSignal.abort())).rejects.toMatchObject({ name: "AbortError" });
  await expect(get(AbortSignal.timeout(20))).rejects.toMatchObject({ name: "TimeoutError" });
  expect((await world.control.call("requests.list")).items).toHaveLength(1);
  const waiting = get().catch((error) => error.message);
  await sleep(0);
  await sandbox.stop();
  expect(await waiting).toBe("The sandbox has stopped.");
  await expect(get()).rejects.toThrow("The sandbox has stopped.");
});

test("two sandboxes in one thread share nothing, and one can seed the other", async () => {
  const [first, second] = [await own(createSandbox), await own(createSandbox)];
  const job = { identity: { external: "Māori-1" } };
  await first.tenant("same").repairer.call("repairer.jobs.insert", { ...job, data: {} });
  await expect(second.tenant("same").repairer.call("repairer.jobs.get", job)).rejects.toBeInstanceOf(ApiError);
  const seeded = await own(createSandbox, { seed: await first.tenant("same").control.call("world.export") });
  await first.stop();
  expect((await seeded.tenant().repairer.call("repairer.jobs.get", job)).external_id).toBe("Māori-1");
});

test("createSandbox delivers webhooks to a real listener", async () => {
  const consumer = await startConsumer();
  const { repairer, control } = (await own(createSandbox)).tenant();
  await control.call("webhooks.subscribe", { integration_id: REPAIRER.integration_id, url: consumer.url });
  await repairer.call("repairer.jobs.insert", { identity: { external: "ā" }, data: {} });
  await expect.poll(() => consumer.received[0]?.isSignedWith(SECRETS.repairer)).toBe(true);
});

test("createSandbox holds the process for a delayed answer, and for nothing else", async () => {
  const ended = await runModule(`
    import { createSandbox } from "rails-sandbox/engine";
    const { control, repairer } = (await createSandbox({ settings: { IDLE_SECONDS: 2592000 } })).tenant();
    await control.call("faults.insert", { method: "repairer.*", effect: { type: "delay", ms: 200 } });
    console.log((await repairer.call("repairer.jobs.list")).items.length);`);
  expect(ended).toMatchObject({ code: 0, stdout: expect.stringContaining("1"), stderr: "" });
});

test("createSandbox takes a job to its invoice in Chromium", async () => {
  const contents = `
    import { createSandbox } from "rails-sandbox/engine";
    import wasmUrl from "rails-sandbox/engine.wasm";
    window.lifecycle = async (job) => {
      const sandbox = await createSandbox({ wasmUrl });
      const { repairer, supplier, control } = sandbox.tenant();
      await control.call("faults.insert", { method: "supplier.*", effect: { type: "delay", ms: 10 } });
      const { offers } = await repairer.call("repairer.jobs.baskets.latest.get", job);
      const offer_ids = offers.filter((offer) => offer.condition === "oem").map((offer) => offer.id);
      const { id } = await repairer.call("repairer.procurements.insert", { ...job, offer_ids });
      await supplier.call("supplier.procurements.confirm", { id });
      const invoice = await repairer.call("repairer.invoices.reconcile", { procurement_id: id });
      return [invoice.status.type, (await sandbox.fetch("/console")).status];
    };`;
  const stdin = { contents, resolveDir: projectWithPackage() };
  const { outputFiles } = await build({ stdin, bundle: true, write: false, loader: { ".wasm": "dataurl" } });
  const site = createServer((request, response) =>
    request.url === "/app.js"
      ? response.setHeader("content-type", "text/javascript").end(outputFiles[0].text)
      : response.setHeader("content-type", "text/html").end('<!doctype html><script src="/app.js"></script>'),
  ).listen(0, "127.0.0.1");
  await once(site, "listening");
  onTestFinished(() => void site.close().closeAllConnections());
  const page = await open(`http://127.0.0.1:${site.address().port}/`);
  expect(await page.evaluate((job) => globalThis.lifecycle(job), SEEDED)).toEqual(["reconciled", 200]);
});

/** Makes tenants until one is refused, and returns the refusal. */
async function fill(sandbox) {
  for (let count = 0; count < 2000; count++) {
    const { control } = sandbox.tenant(`filler-${count}`);
    const answer = await control.call("world.reset", { scenario: "busy-shop" }).catch((error) => error);
    if (answer instanceof Error) return answer;
  }
}

test("past the memory limit a new tenant is refused, and the others go on", async () => {
  const sandbox = await own(createSandbox, { settings: { MEMORY_LIMIT_MB: 2 } });
  const refusal = { status: 422, type: "quota_exceeded", hint: expect.stringContaining("MEMORY_LIMIT_MB") };
  expect(await fill(sandbox)).toMatchObject(refusal);
  await sandbox.tenant("filler-0").repairer.call("repairer.jobs.insert", { identity: { external: "new" }, data: {} });
});

test("expired worlds make room for new tenants", async () => {
  const sandbox = await own(createSandbox, { settings: { MEMORY_LIMIT_MB: 2, IDLE_SECONDS: 1 } });
  expect(await fill(sandbox)).toMatchObject({ type: "quota_exceeded" });
  const newcomer = () => sandbox.tenant().repairer.call("repairer.jobs.get", SEEDED);
  await expect.poll(newcomer).toMatchObject({ external_id: "CCC-2026-04817" });
});

test("a trap in one call costs no other tenant its world", async () => {
  // 22 MiB of wasm memory can take this body in, but not parse it.
  const server = launch("node", ["--wasm-max-mem-pages=352", CLI, "serve", "--json", "--port", "0"]);
  onTestFinished(() => server.stop());
  const [, url] = await server.printed(/"url":"(.+?)"/);
  const [bystander, victim] = [tenant(url), tenant(url)];
  for (const world of [bystander, victim]) await world.openJob("kept");
  const document = await victim.control("world.export");
  const copies = Math.floor((12 * 2 ** 20) / JSON.stringify(document.jobs[0]).length);
  const heavy = { ...document, jobs: Array.from({ length: copies }, () => document.jobs[0]) };

  const answer = await victim.tryControl("world.import", heavy);
  expect([answer.status, answer.body.type]).toEqual([500, "internal"]);
  await server.printed(/RuntimeError/);
  for (const world of [bystander, victim]) await world.ok("repairer.jobs.get", { identity: { external: "kept" } });
  expect((await bystander.lifecycle()).status.type).toBe("reconciled");
});

test("SIGKILL leaves no process, no listener and no file", async () => {
  const folder = scratchFolder();
  const options = { cwd: folder, env: { ...process.env, TMPDIR: folder } };
  const server = launch("node", [CLI, "serve", "--json", "--port", "0"], options);
  onTestFinished(() => server.stop());
  const [, url] = await server.printed(/"url":"(.+?)"/);
  await tenant(url).lifecycle();
  server.child.kill("SIGKILL");
  await server.finished;
  expect(() => process.kill(-server.child.pid, 0)).toThrow("ESRCH");
  await expect(send(`${url}/health`)).rejects.toThrow("fetch failed");
  expect(readdirSync(folder)).toEqual([]);
});

test("by default both loopback addresses answer, with the same worlds", async ({ skip }) => {
  const probe = createServer().listen(0, "::1");
  await once(probe, "listening").catch(() => skip("this machine has no IPv6"));
  probe.close();
  const { url } = await ownServer();
  const world = tenant(url);
  await world.openJob("shared");
  await tenant(url.replace("127.0.0.1", "[::1]"), world.name).ok("repairer.jobs.get", {
    identity: { external: "shared" },
  });
});

test("a wait whose client has gone no longer counts, so it pushes no older one out", async () => {
  const { control } = (await own(createSandbox)).tenant();
  const wait = (timeout_ms, signal) => control.call("events.wait", { timeout_ms }, { signal }).catch((it) => it.type);
  const oldest = wait(120_000);
  for (let count = 0; count < 100; count++) {
    const client = new AbortController();
    const abandoned = wait(120_000, client.signal);
    await sleep(0);
    client.abort();
    await abandoned;
  }
  await control.call("autopilot.set", { repairer: { orders_every_seconds: 1, times: 1 } });
  await control.call("clock.advance", { seconds: 1 });
  expect(await oldest).toHaveProperty("items");
});
