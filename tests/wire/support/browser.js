import axe from "axe-core";
import { chromium } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { findBrowser } from "../../../scripts/lib/browser.mjs";

export const LAPTOP = { width: 1440, height: 900 };
export const PHONE = { width: 390, height: 844 };

/** Starts Chromium for a test file. Each page that it opens fails its test on a console error or a foreign request. */
export function useBrowser() {
  let browser;
  async function launch() {
    browser = await chromium.launch({ executablePath: findBrowser(), args: ["--disable-gpu", "--disable-quic"] });
  }
  beforeAll(launch);
  afterAll(() => browser.close());

  return async function open(address, { expectedErrors = /$^/, ...options } = {}) {
    if (!browser.isConnected()) await launch();
    const context = await browser.newContext({
      viewport: LAPTOP,
      permissions: ["clipboard-read", "clipboard-write"],
      ...options,
    });
    const page = await context.newPage();
    const problems = [];
    page.on("console", (message) => message.type() === "error" && problems.push(message.text()));
    page.on("pageerror", (error) => problems.push(error.message));
    page.on(
      "request",
      (request) => new URL(request.url()).origin !== new URL(address).origin && problems.push(request.url()),
    );
    onTestFinished(async () => {
      const unexpected = problems.filter((problem) => !expectedErrors.test(problem));
      await context.close();
      expect(unexpected).toEqual([]);
    });
    await page.goto(address);
    return page;
  };
}

/** No serious accessibility finding, and nothing wider than the window. */
export async function expectUsable(page) {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate("axe.run()");
  const serious = violations.filter((violation) => ["serious", "critical"].includes(violation.impact));
  expect(
    serious.map((violation) => `${violation.id}: ${violation.nodes[0].html} ${violation.nodes[0].failureSummary}`),
  ).toEqual([]);
  expect(await page.evaluate("document.documentElement.scrollWidth - innerWidth")).toBeLessThanOrEqual(0);
}
