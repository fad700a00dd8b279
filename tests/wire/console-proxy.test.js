import { expect, test } from "vitest";
import { tenant } from "./support/api.js";
import { useBrowser } from "./support/browser.js";
import { behindProxy } from "./support/proxy.js";

const open = useBrowser();

test.for([
  ["strips its prefix, with no setting", { hasPublicUrl: false }, "/t/ana/console"],
  ["keeps its prefix", { strips: false }, "/console/?tenant=ana"],
])("the console and the docs work behind a proxy that %s", async ([, options, path]) => {
  const { url, strays } = await behindProxy(options);
  const page = await open(url + path);
  const click = (name) => page.getByRole("button", { name, exact: true }).click();
  await page.getByText(/^live$/).waitFor();
  expect(page.url().split("&")[0]).toBe(`${url}/console?tenant=ana`);
  for (const [name, copied] of [
    ["Base URL", `${url}/t/ana`],
    ["MCP URL", `${url}/mcp/ana`],
  ]) {
    await click(name);
    expect(await page.evaluate("navigator.clipboard.readText()")).toBe(copied);
  }

  await page.getByRole("tab", { name: "Webhooks" }).click();
  await click("Subscribe");
  await page.getByText("Subscribed.").waitFor();
  const world = tenant(url, "ana");
  await world.openJob("seen-through-the-proxy");
  await page
    .getByRole("region", { name: "Repairer", exact: true })
    .getByText("seen-through-the-proxy")
    .first()
    .waitFor();
  await expect.poll(() => world.events()).toMatchObject([{ status: { type: "delivered" } }]);

  await page.getByRole("link", { name: "Help" }).click();
  await page.waitForURL(`${url}/docs/console`);
  await page.goto(`${url}/t/ana/`);
  await page.getByRole("searchbox").fill("probe");
  await page.locator("#results a", { hasText: "Probe your consumer" }).click();
  await page.waitForURL(`${url}/docs/webhooks#probe-your-consumer`);
  await page.getByRole("navigation", { name: "Pages" }).getByRole("link", { name: "Lifecycle" }).click();
  await page.waitForURL(`${url}/docs/lifecycle`);
  expect(await page.evaluate("[...document.images].map((image) => image.naturalWidth > 0)")).toEqual([true, true]);
  expect(strays).toEqual([]);
});
