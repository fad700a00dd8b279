import { expect, test } from "vitest";
import { REPAIRER, tenant } from "./support/api.js";
import { expectUsable, useBrowser } from "./support/browser.js";
import { driving } from "./support/console.js";
import { startConsumer } from "./support/consumer.js";
import { readPage } from "./support/pages.js";

const open = useBrowser();

test("every fault can be set by clicking, and the inspector shows what it did", async () => {
  const world = tenant();
  await world.subscribe(REPAIRER, (await startConsumer(() => 401)).url);
  const { page, click, see, tab } = driving(await open(`${world.base}/console?tenant=${world.name}`));
  await click("Controls");
  const effect = page.getByRole("combobox", { name: "Effect" });
  const faults = async () => (await world.control("faults.list")).items.map((fault) => fault.effect.type);
  for (const [index, label] of (await effect.locator("option").allTextContents()).entries()) {
    await effect.selectOption({ label });
    await click("Add the fault");
    await page.locator(".fault").nth(index).waitFor();
  }
  const { FaultType } = JSON.parse(readPage("openapi.json")).components.schemas;
  expect(new Set(await faults())).toEqual(new Set(FaultType.enum));
  await expectUsable(page);

  await world.control("faults.delete");
  await world.control("faults.insert", { effect: { type: "stale_event" } });
  await world.control("faults.insert", { method: "*", effect: { type: "dropped_response" }, times: 1 });
  await expect(world.openJob()).rejects.toThrow("fetch failed");
  await see("no answer", "Inspector");
  await tab("Webhooks");
  await page.getByText("fault: stale event").click();
  await see("A fault sent an extra delivery first. The answer: 401", "Inspector");
});
