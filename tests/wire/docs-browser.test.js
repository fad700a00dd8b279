import { expect, inject, test } from "vitest";
import { url } from "./support/api.js";
import { expectUsable, LAPTOP, PHONE, useBrowser } from "./support/browser.js";
import { readPage } from "./support/pages.js";

const open = useBrowser();
const PAGES = Object.values(JSON.parse(readPage("docs/contents.json"))).flat();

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

/** The two hosts serve the same pages, so one of them is enough for the layout. */
const testOnOneHost = test.runIf(inject("host") === "embedded");

testOnOneHost("no table overflows and no Copy button lies on its code, at any width", async () => {
  const page = await open(url);
  for (const name of [...PAGES, "api-reference/faults.insert"]) {
    await page.goto(`${url}/docs/${name}`);
    for (const width of [320, 390, 768, 920, 1280, 1440]) {
      await page.setViewportSize({ width, height: 800 });
      const faults = await page.evaluate(() =>
        [
          ...[...document.querySelectorAll("html, .table")].filter((box) => box.scrollWidth > box.clientWidth),
          ...[...document.querySelectorAll("pre button")].filter(
            (button) => button.getBoundingClientRect().bottom > button.previousSibling.getBoundingClientRect().top,
          ),
        ].map((element) => element.textContent.slice(0, 60)),
      );
      expect(faults, `${name} at ${width}`).toEqual([]);
    }
  }
});

testOnOneHost("on a phone the search box has room, and a cell names its column", async () => {
  const page = await open(`${url}/docs/errors`, { viewport: PHONE });
  expect((await page.getByRole("searchbox").boundingBox()).width).toBeGreaterThan(220);
  const fix = page.getByText("The secret isn't this client's");
  expect(await fix.evaluate((cell) => getComputedStyle(cell, "::before").content)).toMatch(/^"cause and fix/);
});

test("the results page keeps the question, counts its hits and names their pages", async () => {
  const page = await open(`${url}/docs/errors`);
  const box = page.getByRole("searchbox");
  async function ask(query) {
    await box.fill(query);
    await Promise.all([page.waitForEvent("load"), box.press("Enter")]);
    expect(await box.inputValue()).toBe(query);
    return page.locator("h1 + p").textContent();
  }
  expect(await box.inputValue()).toBe("");
  expect(await ask("mkcert")).toBe("1 result for “mkcert”.");
  expect(await page.locator(".hit > :not(p)").allTextContents()).toEqual(["Webhooks", "Trust your own certificate"]);
  await expectUsable(page);
  const odd = '"><b> {article} {title} {query} href="/x" $& invoice';
  expect(await ask(odd)).toBe(`The best 8 results for “${odd}”.`);
  expect(await ask("zzzz")).toMatch(/^No results for “zzzz”/);
  expect(await ask(" ")).toMatch(/^Type a question/);
});

testOnOneHost("an excerpt reads as its page does", async () => {
  const queries = [
    ...Object.keys(JSON.parse(readPage("tests/rules/search/tuned.json"))),
    "--known",
    "[vars]",
    "x * 100",
  ];
  const page = await open(url);
  const { checked, wrong } = await page.evaluate(async (asked) => {
    const bare = (text) => text.replaceAll(/[\s·…]/g, "");
    const textAt = async (address) =>
      bare(new DOMParser().parseFromString(await (await fetch(address)).text(), "text/html").body.textContent);
    const [pages, found] = [{}, { checked: 0, wrong: [] }];
    for (const query of asked) {
      const answer = await fetch(`/docs/search?q=${encodeURIComponent(query)}`, {
        headers: { accept: "application/json" },
      });
      for (const { url: address, excerpt } of (await answer.json()).items) {
        const text = (pages[address.split("#")[0]] ??= await textAt(address));
        if (!excerpt || !text.includes(bare(excerpt))) found.wrong.push(`${address}: ${excerpt}`);
        found.checked++;
      }
    }
    return found;
  }, queries);
  expect(wrong).toEqual([]);
  expect(checked).toBeGreaterThan(600);
});
