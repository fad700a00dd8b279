// An install from the browser, with the example app and with plain HTTP.
import { expect, onTestFinished, test } from "vitest";
import { send, tenant, url } from "./support/api.js";
import { expectUsable, PHONE, useBrowser } from "./support/browser.js";
import { launch } from "./support/processes.js";
import { ownServer } from "./support/server.js";

const open = useBrowser();
const ALLOW = { method: "POST", body: new URLSearchParams({ decision: "allow" }), redirect: "manual" };
const DEMO = {
  client_id: "partly_client_demo",
  scopes: '["repairer"]',
  redirect_url: "http://localhost/cb",
  state: "1",
};

const linkIn = (base, query) => `${base}/auth/integration/authorize?${new URLSearchParams({ ...DEMO, ...query })}`;

async function startApp(world) {
  const env = { ...process.env, PORT: "0", RAILS_SANDBOX_URL: `${url}/t/${world.name}` };
  const app = launch("node", ["examples/consent/app.mjs"], { env });
  onTestFinished(() => app.stop());
  return (await app.printed(/Open (\S+)\n/))[1];
}

test("the example app goes from its install link, past a denial, to a first authenticated call", async () => {
  const world = tenant();
  const page = await open(await startApp(world), { expectedErrors: new RegExp(`^${url}/`) });
  await page.getByRole("link", { name: "Connect your workshop" }).click();
  await page.getByText("This is a sandbox").waitFor();
  await expectUsable(page);
  await page.getByRole("button", { name: "Deny" }).click();
  await page.getByRole("link", { name: "Try again" }).click();
  await page.getByRole("button", { name: "Allow" }).click();
  await page.getByRole("heading", { name: "Connected to Canterbury Collision Group" }).waitFor();
  expect((await world.control("requests.list")).items).toMatchObject([
    { method: "integrations.insert", status: 200 },
    { method: "businesses.list", status: 200 },
  ]);
});

test("a supplier's page offers the suppliers, fits a phone, and shows markup as text", async () => {
  const world = tenant();
  const redirect_url = `${url}/health?${"long".repeat(40)}`;
  const name = "<img src=x> Parts";
  const { client_id } = await world.control("clients.insert", {
    name,
    scopes: ["supplier"],
    redirect_urls: [redirect_url],
  });
  const link = linkIn(`${url}/t/${world.name}`, { client_id, redirect_url, scopes: '["supplier"]' });
  const page = await open(link, { viewport: PHONE, colorScheme: "dark" });
  expect(await page.getByRole("heading").textContent()).toBe(`Connect ${name}?`);
  expect(await page.getByRole("radio").count()).toBe(3);
  await expectUsable(page);
  await page.getByLabel("Kea Aftermarket Panels").check();
  await page.getByRole("button", { name: "Allow" }).click();
  await page.waitForURL(/access_code=/);
  const { access_codes, businesses } = await world.control("world.export");
  expect(access_codes.at(-1)).toMatchObject({
    access_code: new URL(page.url()).searchParams.get("access_code"),
    business_id: businesses.find((it) => it.name.startsWith("Kea")).id,
  });
});

test("nothing in the query reaches a header raw, and no other page can frame this one", async () => {
  const base = `${url}/t/${tenant().name}`;
  const state = "Ō\r\nSet-Cookie: a=b&c#d";
  const allowed = await send(linkIn(base, { state }), ALLOW);
  expect([allowed.status, allowed.headers.get("set-cookie")]).toEqual([303, null]);
  expect(new URL(allowed.headers.get("location")).searchParams.get("state")).toBe(state);

  const refused = await send(linkIn(base, { client_id: state }), ALLOW);
  expect([refused.status, refused.headers.get("location"), refused.headers.get("set-cookie")]).toEqual([
    400,
    null,
    null,
  ]);
  expect(refused.headers.get("content-security-policy")).toContain("frame-ancestors 'none'");
  expect((await send(linkIn(base), { method: "PUT" })).headers.get("allow")).toBe("GET, HEAD, POST");
});

test("on a public sandbox with a token, the page needs none and registering a client does", async () => {
  const server = await ownServer({ variables: { SANDBOX_MODE: "public", SANDBOX_TOKEN: "t" } });
  expect((await send(linkIn(`${server.url}/t/a`), ALLOW)).status).toBe(303);
  expect((await tenant(server.url).tryControl("clients.insert")).status).toBe(401);
});

test("the page names its tenant, and a code from another tenant gets a hint about the prefix", async () => {
  const name = `<b>Ōtautahi</b> ${tenant().name}`;
  const own = `${url}/t/${encodeURIComponent(name)}`;
  const page = await open(linkIn(own), { expectedErrors: /400/ });
  const shown = () => page.locator("dt:text-is('Tenant') + dd").textContent();
  expect(await shown()).toBe(name);
  await page.goto(linkIn(own, { client_id: "unknown" }));
  expect(await shown()).toBe(name);
  await page.goto(linkIn(url));
  expect(await shown()).toMatch(/base world.*\/t\/<name> before \/auth/);

  for (const [consentAt, exchangeAt] of [
    [url, own],
    [own, url],
  ]) {
    const { headers } = await send(linkIn(consentAt), ALLOW);
    const access_code = new URL(headers.get("location")).searchParams.get("access_code");
    const body = JSON.stringify({ client_id: "partly_client_demo", client_secret: "secret_demo_8f3a", access_code });
    const exchange = (base) => send(`${base}/api/2026-01/integrations.insert`, { method: "POST", body });
    const refused = await exchange(exchangeAt);
    expect([refused.status, refused.body]).toEqual([401, { type: "invalid_access_code" }]);
    expect(refused.headers.get("x-partifact-hint")).toContain("the consent link and this call need the same /t/<name>");
    expect((await exchange(consentAt)).status).toBe(200);
  }
});
