import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { SEEDED, tenant } from "./support/api.js";
import { expectUsable, PHONE, useBrowser } from "./support/browser.js";
import { driving } from "./support/console.js";

const open = useBrowser();

async function openConsole(world, options) {
  const ui = driving(await open(`${world.base}/console?tenant=${world.name}`, options));
  await ui.see(/^live$/);
  return { ...ui, choose: (name, label) => ui.page.getByRole("combobox", { name }).selectOption({ label }) };
}

/** What the strip may say, and the button that does it. */
const BUTTONS = [
  [/create a credential/, "Create a credential"],
  [/confirm the order/, /^Confirm$/],
  [/accept it/, /^Accept \$/],
  [/reconcile the invoice/, /^Reconcile$/],
  [/accept or reject the return/, "Accept the return"],
  [/compare the offers/, /^Order \d/],
  [/take a candidate/, /^Take /],
  [/edit or delete it/, /^Delete /],
  [/Skip the wait/, "Skip the wait"],
];

/** Does whatever the strip says, until it says that the job is completed. */
async function followStrip({ page, part }) {
  const strip = part("Lifecycle").locator("p");
  for (let clicks = 0; clicks < 20; clicks++) {
    const advice = await strip.filter({ hasText: /\S/ }).textContent();
    if (advice.includes("the job is completed")) return;
    const name = BUTTONS.find(([words]) => words.test(advice))?.[1];
    expect(name, advice).toBeDefined();
    await page.getByRole("button", { name }).first().click();
    await page.waitForFunction((said) => document.querySelector(".strip p").textContent !== said, advice);
  }
  expect.unreachable("the strip goes round in a circle");
}

test("the strip leads every job of hard-day to completed", async () => {
  const world = tenant();
  await world.control("world.reset", { scenario: "hard-day", random_seed: "strip" });
  await world.control("clock.freeze", { frozen: true });
  // The suppliers stay late with quotes, and leave the rest to the clicks.
  await world.control("autopilot.set", {
    supplier: { confirms_after_seconds: 86_400, habits: { quotes_after_seconds: 30 } },
  });
  const ui = await openConsole(world);
  const jobs = async () => (await world.ok("repairer.jobs.list")).items;
  for (const { external_id } of (await jobs()).toReversed()) {
    await ui.page.getByRole("navigation", { name: "Jobs" }).getByRole("button", { name: external_id }).click();
    await ui.page.locator("dd", { hasText: external_id }).waitFor();
    await followStrip(ui);
  }
  expect((await jobs()).map(({ status }) => status.type)).toEqual(Array(11).fill("completed"));
});

test("on a phone, a job with no vehicle goes through edits, short stock, freight and returns", async () => {
  const world = tenant();
  const job = { identity: { id: (await world.openJob("PHONE-1", { vehicle: { plate: "NOSUCH" } })).id } };
  const ui = await openConsole(world, { viewport: PHONE, colorScheme: "dark" });
  const { page, click, fill, see, choose } = ui;
  await see("set a known vehicle", "Lifecycle");
  const { vehicles } = JSON.parse(readFileSync("seed/catalog.json", "utf8"));
  const offered = page.getByRole("combobox", { name: "Vehicle" }).locator("option:not([value=''])");
  expect(await offered.evaluateAll((options) => options.map(({ value, text }) => `${value} ${text}`))).toEqual(
    vehicles.map(({ plate, year, make, model }) => `${plate} ${year} ${make} ${model}`),
  );
  await choose("Vehicle", "2023 Toyota RAV4");
  await click("Set the vehicle");
  await see("add the parts", "Lifecycle");

  const parts = ["Headlamp", "Frt bumper clips", "Bonnet", "Cup holder"].map((name) => ({ name }));
  await world.ok("repairer.jobs.parts.insert", { ...job, parts });
  await see("Several parts fit", "Repairer");
  await click("Edit Frt bumper clips");
  await page.getByRole("form", { name: "Edit Frt bumper clips" }).getByLabel("Quantity").fill("12");
  await expectUsable(page);
  await page.keyboard.press("Enter");
  await page.locator(":focus", { hasText: "Edit Frt bumper clips" }).waitFor();
  await click("Take Headlamp left for Headlamp");
  await click("Delete Cup holder");
  await click("Order 3 parts from Christchurch Toyota — Parts");

  await page.getByText("Short of a part").click();
  await fill("Expected on", "2031-05-06");
  await click("Back-order");
  await choose("Line", "Bonnet");
  await click("Drop the line");
  for (const side of ["Repairer", "Supplier"]) {
    await see("back-ordered Headlamp left until 2031-05-06", side);
    await see("dropped Bonnet", side);
  }
  await click("Confirm");
  await fill("Freight", "19.99");
  await click("Save the invoice");
  await see("differs $19.99", "Repairer");
  await page.getByRole("button", { name: /^Accept \$/ }).click();
  await see("accepted $19.99", "Repairer");

  async function returnThreeClips() {
    await page.getByText("Return parts").click();
    await page.getByRole("checkbox", { name: /clip/ }).check();
    await page.getByLabel(/to return$/).fill("3");
    await choose("Reason", "Wrong part");
    await page.getByLabel("Needs a replacement").check();
    await click("Ask for the return");
    await see("accept or reject the return", "Lifecycle");
  }
  await returnThreeClips();
  await fill("Reason for rejecting", "They were used");
  await click("Reject the return");
  await see("The supplier says: They were used", "Repairer");
  await returnThreeClips();
  await fill("Restocking fee", "0.10");
  await expectUsable(page);
  await click("Accept the return");
  await see("Credit of $0.95, after a restocking fee of $0.10", "Repairer");
  expect((await world.ok("repairer.returns.list", job)).items[1]).toMatchObject({
    reason: "wrong_part",
    replace: true,
  });

  await followStrip(ui);
  expect((await world.ok("repairer.jobs.get", job)).status.type).toBe("completed");
  await see(`Cost so far$${(await world.ok("repairer.jobs.costs.get", job)).total}`, "Repairer");
});

test("every habit can be set and outlives another change, and late quotes appear by themselves", async () => {
  const world = tenant();
  await world.control("clock.freeze", { frozen: true });
  const { page, click, fill, see } = await openConsole(world);
  const habits = [
    ["Quote after (s)", "quotes_after_seconds", 1],
    ["Decline", "declines", 0.1],
    ["Run out", "runs_out", 0.2],
    ["Back-order", "back_orders", 0.3],
    ["Add freight", "adds_freight", 0.4],
    ["Change a price", "changes_price", 0.55],
    ["Answer returns after (s)", "answers_returns_after_seconds", 0],
    ["Reject returns", "rejects_returns", 1],
    ["Restocking fee (%)", "restocking_fee_percent", 15],
  ];
  await click("Controls");
  await fill("Confirm after (s)", "5");
  for (const [label, , value] of habits) await fill(label, String(value));
  await click("Set the autopilot");
  await see("the clock is frozen", "Lifecycle");
  await fill("Confirm after (s)", "7");
  await click("Set the autopilot");
  await expect
    .poll(async () => (await world.control("world.get")).autopilot.supplier)
    .toMatchObject({
      confirms_after_seconds: 7,
      habits: Object.fromEntries(habits.map(([, name, value]) => [name, value])),
    });
  await expectUsable(page);

  const { pending_suppliers } = await world.ok("repairer.jobs.baskets.latest.get", SEEDED);
  for (const { name } of pending_suppliers) await see(`${name} by `, "Repairer");
  await click("Unfreeze");
  await page.getByText("Still to quote").waitFor({ state: "detached" });
  await see("compare the offers", "Lifecycle");
});

test("a form or drawer takes the focus as it appears, and not later from a field that the user chose", async () => {
  const { page } = await openConsole(tenant());
  const hasFocusOnAppearing = (name, selector) =>
    page
      .getByRole("button", { name })
      .first()
      .evaluate(
        (button, opened) =>
          new Promise((resolve) => {
            new MutationObserver(() => {
              const element = document.querySelector(opened);
              if (element) resolve(element.contains(document.activeElement));
            }).observe(document.body, { childList: true, subtree: true });
            button.click();
          }),
        selector,
      );
  expect.soft(await hasFocusOnAppearing(/^Edit /, "form[aria-label^='Edit ']")).toBe(true);
  expect.soft(await hasFocusOnAppearing(/^Controls$/, ".drawer")).toBe(true);
});
