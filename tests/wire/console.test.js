import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { REPAIRER, SEEDED, send, sleep, SUPPLIER, tenant, url } from "./support/api.js";
import { expectUsable, LAPTOP, PHONE, useBrowser } from "./support/browser.js";
import { driving } from "./support/console.js";
import { startConsumer } from "./support/consumer.js";
import { run } from "./support/processes.js";
import { startRelay } from "./support/relay.js";
import { ownServer } from "./support/server.js";

const open = useBrowser();

/** A reset can overtake a read that is on its way, and the browser logs the 404 of that. */
const OVERTAKEN = "status of 404";

async function openConsole(world, options) {
  const ui = driving(await open(`${world.base}/console?tenant=${encodeURIComponent(world.name)}`, options));
  await ui.see(/^live$/);
  return ui;
}

test.for([
  ["laptop", LAPTOP, "light"],
  ["phone", PHONE, "dark"],
])("a newcomer clicks through a dispute to a reconciled invoice on a %s", async ([, viewport, colorScheme]) => {
  const { page, click, fill, see, tab, clipboard } = driving(await open(`${url}/console`, { viewport, colorScheme }));
  await see("compare the offers", "Lifecycle");
  const world = tenant(url, new URL(page.url()).searchParams.get("tenant"));
  expect(world.name).toMatch(/^console-[0-9a-f]{24}$/);
  await expectUsable(page);
  await click("MCP URL");
  expect(await clipboard()).toBe(`${url}/mcp/${world.name}`);

  await click("Order 2 parts from Christchurch Toyota — Parts");
  await click("Confirm");
  await fill("Freight", "25");
  await page.keyboard.press("Enter");
  await see("differs $25.00", "Repairer");
  await click("Reconcile");
  await see("correct it", "Lifecycle");
  await expectUsable(page);
  await fill("Freight", "0");
  await click("Save the invoice");
  await see("reconcile the invoice", "Lifecycle");
  await click("Reconcile");
  await see("The invoice of 1099.00 NZD is reconciled.");

  const journal = (await world.control("requests.list")).items.map((entry) => entry.method.split(".").at(-1));
  expect(journal).toEqual(["insert", "confirm", "update", "reconcile", "update", "reconcile"]);
  for (const [name, text] of [
    ["Webhooks", "invoice.disputed"],
    ["Report", "uses_extension"],
  ]) {
    await tab(name);
    await see(text, "Inspector");
    await expectUsable(page);
  }
  await click("Controls");
  await see("A reset replaces");
  await expectUsable(page);
});

test("the other supplier gets a credential, and can decline a picked offer", async () => {
  const world = tenant();
  const { page, click, fill, see } = await openConsole(world);
  await page
    .getByRole("checkbox", { name: /Aftermarket/ })
    .first()
    .check();
  await click("Order 1 part from Kea Aftermarket Panels");
  await click("Create a credential");
  await fill("Reason for declining", "Out of stock");
  await click("Decline");
  await see("Cancelled by the supplier: Out of stock", "Repairer");
});

test("what curl does appears without a reload, and a button's curl runs as shown", async () => {
  const world = tenant(url, `it's $(mine) ${crypto.randomUUID()}`);
  const { page, click, fill, see, clipboard } = await openConsole(world);
  const reference = `O'Neil "$HOME" \`id\` \\n`;
  await page.getByText("New job", { exact: true }).click();
  await fill("Reference", reference);
  await click("Show repairer.jobs.insert as curl");
  await click("Copy");
  await page.keyboard.press("Escape");
  expect(JSON.parse((await run("bash", ["-c", await clipboard()])).stdout).external_id).toBe(reference);
  await see(reference, "Repairer");

  await world.call("repairer.jobs.get", SEEDED, SUPPLIER);
  await see((await world.control("requests.list", { status: 403 })).items[0].hint, "Inspector");
  await page.getByLabel("Errors only").check();
  await expect.poll(() => page.locator(".inspector summary code").allTextContents()).toEqual(["repairer.jobs.get"]);
});

test("markup stays text", async () => {
  const markup = (where) => `<img src=x class=injected onerror=alert(1)>${where}`;
  const world = tenant(url, markup(crypto.randomUUID()));
  await world.ok("repairer.jobs.update", { ...SEEDED, data: { claim_number: markup("claim") } });
  await world.ok("repairer.jobs.parts.insert", { ...SEEDED, parts: [{ name: markup("part") }], [markup("field")]: 1 });
  await world.call("repairer.jobs.get", `</pre>${markup("body")}`);
  const { page, see, tab } = await openConsole(world);
  expect(await page.getByLabel("Tenant").inputValue()).toBe(world.name);
  for (const where of ["claim", "part"]) await see(markup(where), "Repairer");
  for (const [name, where] of [
    ["Requests", "body"],
    ["Webhooks", "claim"],
    ["Report", "field"],
  ]) {
    await tab(name);
    if (name !== "Report") await page.locator(".inspector summary").first().click();
    await see(markup(where), "Inspector");
    expect(await page.locator(".injected").count()).toBe(0);
  }
});

test("events can be subscribed to, replayed and probed", async () => {
  const [world, consumer] = [tenant(), await startConsumer()];
  await world.openJob();
  const { page, click, see, tab } = await openConsole(world);
  await tab("Webhooks");
  await page.getByLabel(/^Consumer/).fill(consumer.url);
  await click("Subscribe");
  await page.getByText("job.inserted").click();
  await click("Replay");
  await see("1 attempt");
  await click("Probe");
  await expect
    .poll(() => page.locator(".checks .badge").allTextContents())
    .toEqual(["passed", "passed", "failed", "failed", "failed"]);
  expect(consumer.received[0].event.integration_id).toBe(REPAIRER.integration_id);
});

test("each control does its job", async () => {
  const world = tenant();
  const { page, click, fill, see } = await openConsole(world, {
    expectedErrors: new RegExp(`status of 500|${OVERTAKEN}`),
  });
  await click("Controls");
  await click("Freeze");
  await see(/^frozen$/);
  const before = Date.parse((await world.control("world.get")).now);
  await click("Advance");
  await fill("Confirm after (s)", "0");
  await click("Set the autopilot");
  await see("autopilot on");
  await click("Add the fault");
  await see("error, 1 left");
  expect(Date.parse((await world.control("world.get")).now) - before).toBe(900_000);
  await page.keyboard.press("Escape");
  await click("Order 2 parts from Christchurch Toyota — Parts");
  await see("500 internal");
  await click("Order 2 parts from Christchurch Toyota — Parts");
  await see("reconcile the invoice", "Lifecycle");

  await click("Controls");
  const [download] = await Promise.all([page.waitForEvent("download"), click("Export")]);
  expect(JSON.parse(readFileSync(await download.path(), "utf8"))).toEqual(await world.control("world.export"));
  await page.getByLabel("Start from").selectOption("empty");
  await click("Reset");
  await click("Reset it");
  await see("This world was re-seeded");
  await see("No jobs yet");
  await page.getByLabel("An exported world").setInputFiles(await download.path());
  await click("Import");
  await click("Replace it");
  await see("reconcile the invoice", "Lifecycle");
  await fill("Copy to a new tenant, and open it", `${world.name}-copy`);
  await click("Fork");
  await page.waitForURL(/-copy(&|$)/);
  await see("reconcile the invoice", "Lifecycle");
});

test("a reset that overtakes a read shows the new world, and no error", async () => {
  const world = tenant();
  await world.control("world.reset", { scenario: "invoice-dispute" });
  await world.openJob();
  const { page, see } = await openConsole(world, { expectedErrors: new RegExp(OVERTAKEN) });

  const [stale, overviews] = [Promise.withResolvers(), Promise.withResolvers()];
  await page.route("**/events.list", stale.resolve, { times: 1 });
  await page.locator(".inspector summary").click();
  const read = await stale.promise;
  await page.route("**/{desk.get,requests.list}", (route) => overviews.promise.then(() => route.continue()));
  await world.control("world.reset", { scenario: "empty" });
  await read.continue();
  expect((await read.request().response()).status()).toBe(404);
  await sleep(300);
  expect(await page.locator(".notice.bad").allTextContents()).toEqual([]);
  overviews.resolve();
  await see("No jobs yet");
});

test("busy-shop can be searched and browsed, and its changes are read in batches", async () => {
  const world = tenant();
  await world.control("world.reset", { scenario: "busy-shop" });
  const { page, fill, see } = await openConsole(world);
  const job = (await world.ok("repairer.jobs.list")).items[7];
  await fill("Filter the jobs", job.external_id.toLowerCase());
  await page.getByRole("navigation", { name: "Jobs" }).getByRole("button", { name: job.external_id }).click();
  await page.locator("dd", { hasText: job.external_id }).waitFor();
  await fill("Filter the jobs", "");
  await expectUsable(page);

  let rereads = 0;
  page.on("request", (request) => (rereads += request.url().endsWith("desk.get")));
  await Promise.all(Array.from({ length: 100 }, () => world.openJob()));
  await see("Jobs 200");
  expect(rereads).toBeLessThan(50);
});

test("an open console sends nothing, lets the world expire, and says so", async () => {
  const world = tenant((await ownServer({ variables: { IDLE_SECONDS: "8" } })).url);
  const { page, see } = await openConsole(world);
  await world.openJob("short-lived");
  await see("short-lived");
  await sleep(2500);
  const requests = [];
  page.on("request", (request) => requests.push(request.url()));
  await sleep(2000);
  expect(requests).toEqual([]);
  await see("was idle for too long");
  await page.getByText("short-lived").first().waitFor({ state: "detached" });
  expect((await world.post("/__sandbox/world.get", {}, { "x-partifact-observer": "1" })).body.expires_at).toBeNull();
});

test("it says when the connection drops, and catches up", async () => {
  const [world, relay] = [tenant(), await startRelay(url)];
  const { page, see } = await openConsole({ ...world, base: relay.url }, { expectedErrors: /WebSocket|net::ERR/ });
  relay.cut();
  await see("The connection is lost");
  await world.openJob("meanwhile");
  relay.mend();
  await see("meanwhile", "Repairer");
  await expect.poll(() => page.locator(".notice").count()).toBe(0);
});

test("it asks for the token, refuses an impossible tenant, and opens another by name", async () => {
  const server = await ownServer({ variables: { SANDBOX_MODE: "public", SANDBOX_TOKEN: "s3cret" } });
  const { page, click, fill, see } = driving(
    await open(`${server.url}/console?tenant=..`, { expectedErrors: /status of 40[13]/ }),
  );
  await see("can't be opened");
  await fill("Tenant", "");
  await click("Open");
  for (const token of ["wrong", " s3cret "]) {
    await fill("Token", token);
    await click("Open the console");
    await see(token === "wrong" ? "refused" : /^live$/);
  }
  await see("name a tenant", "Inspector");
  await click("New");
  await see("No calls yet");
  expect(page.url()).toMatch(/tenant=console-/);
});

test("it is under 100 KB gzipped, under a strict policy", async () => {
  const files = await Promise.all(
    ["/console", "/assets/console.js", "/assets/console.css"].map((path) => send(url + path)),
  );
  expect(files.map(({ status }) => status)).toEqual([200, 200, 200]);
  expect(files.reduce((sum, { text }) => sum + gzipSync(text).length, 0)).toBeLessThan(100_000);
  expect(files[0].headers.get("content-security-policy")).toMatch(
    /^default-src 'none'; script-src 'self'; style-src 'self';/,
  );
});
