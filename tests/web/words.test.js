import { expect, test } from "vitest";
import { readAmount } from "../../web/console/amount.ts";
import { inPageWords } from "../../web/console/explain.ts";

test("an amount is read as people type it, and an unclear one is not guessed at", () => {
  for (const typed of [
    "1520.50",
    "$1520.5",
    " NZ$ 1,520.50 ",
    "1 520,50",
    "1.520,50",
    "1520.50 NZD",
    "＄１５２０．５０",
  ])
    expect(readAmount(typed), typed).toBe("1520.50");
  expect(["1,520", "520.", ".5"].map(readAmount)).toEqual(["1520.00", "520.00", "0.50"]);
  for (const typed of ["1.520", "1,520,50", "-5", "$", "", "5 dollars"])
    expect(readAmount(typed), typed).toBeUndefined();
});

test("a hint loses the API's words, and keeps the user's", () => {
  const id = "0f000000-0000-4000-8000-000000000001";
  expect(
    inPageWords(
      `the part "url; procurement" is on the procurement ${id}, and only an estimated part can change; cancel that order first with repairer.procurements.cancel`,
    ),
  ).toBe('The part "url; procurement" is on an order, and only an estimated part can change. Cancel that order first.');
  expect(inPageWords("Set a known one with repairer.jobs.update.")).toBe("Set a known one.");
});
