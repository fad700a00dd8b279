import { expect, test } from "vitest";
import { url } from "./support/api.js";
import { expectUsable, LAPTOP, PHONE, useBrowser } from "./support/browser.js";

const open = useBrowser();

test.for([
  ["laptop", LAPTOP, "light"],
  ["phone", PHONE, "dark"],
])("the docs can be read, searched and copied from on a %s", async ([, viewport, colorScheme]) => {
  const page = await open(url, { viewport, colorScheme });
  await page.getByRole("button", { name: "Copy" }).click();
  expect(await page.evaluate("navigator.clipboard.readText()")).toMatch(`curl -sS --fail-with-body ${url}/api/`);
  expect(await page.locator(".hljs-string").count()).toBeGreaterThan(0);

  if (viewport === PHONE) await page.getByRole("button", { name: "Menu" }).click();
  await page.getByRole("navigation", { name: "Pages" }).getByRole("link", { name: "Lifecycle" }).click();
  await page.waitForURL("**/docs/lifecycle");
  await expectUsable(page);

  await page.keyboard.press("/");
  await page.keyboard.type("probe");
  await page.locator("#results a", { hasText: "Probe your consumer" }).click();
  await page.waitForURL("**/docs/webhooks#probe-your-consumer");
  await expectUsable(page);

  await page.goto(`${url}/docs/api-reference#repairerjobsbasketslatestget`);
  await page.getByRole("heading", { level: 1, name: "repairer.jobs.baskets.latest.get" }).waitFor();
  await expectUsable(page);
});
