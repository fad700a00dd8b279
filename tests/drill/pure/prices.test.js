// The prices that `odd_cents` chooses must break each of the usual mistakes.
import { expect, test } from "vitest";
import { oddPricesFor } from "../../../js/drill/troubles/prices.ts";
import { call, ORDER, trace } from "./traces.js";

const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);
const centsIn = (amount) => Number(amount.replace(".", ""));

test.for([
  [["606.00", "493.00"]],
  [["271.89", "179.89"]],
  [["12.50", "88.00", "41.25"]],
  [["1450.00", "400.00", "380.00", "95.00"]],
])("an order of %j", ([usual]) => {
  const lines = usual.map((unit_price, index) => ({ name: `Part ${index}`, unit_price, quantity: 1 }));
  const chosen = oddPricesFor(trace([call(ORDER, { response: JSON.stringify({ lines }) })]));
  const prices = chosen.map(({ price }) => price);
  const cents = sum(prices.map(centsIn));
  const total = Number(String(cents).replace(/..$/, ".$&"));
  expect(chosen.map((it) => it.usual)).toEqual(usual);
  expect(sum(prices.map((price) => Math.floor(price * 100)))).toBeLessThan(cents);
  expect(Math.floor(total * 100)).toBe(cents - 1);
  expect(sum(prices.map(Number))).not.toBe(total);
});
