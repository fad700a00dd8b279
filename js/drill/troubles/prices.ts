// Chooses prices at which a clean run's orders break the usual mistakes with floats. Only some amounts do: none from
// 327.68 to 511.99 loses a cent to `Math.floor(x * 100)`. So the dollars must move too, for the lines and their total.
import type { Schemas } from "../../types.js";
import type { ChosenPrice, Trace } from "../model.js";
import { isAutopilots } from "../trace.js";
import { groupBy } from "../words.js";
import { offersIn, orderIn } from "./offers.js";

type Priced = Pick<Schemas["Offer"], "name" | "unit_price" | "quantity">;
/** In cents, by a part's name and usual price. */
type Prices = Map<string, number>;

const TRIES = 20_000;
const STEP_BACK_EVERY = 499;
/** Where such amounts exist at all, one is this near. */
const CENTS_SEARCHED = 30;
/** Its multiples spread evenly, and are the same in every run. */
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

const keyOf = ({ name, unit_price }: Priced): string => `${name} ${unit_price}`;
const centsOf = (amount: string): number => Number(amount.replace(".", ""));
const amountOf = (cents: number): string => (cents / 100).toFixed(2);
const sum = (amounts: number[]): number => amounts.reduce((a, b) => a + b, 0);

const losesACent = (cents: number): boolean => Math.floor((cents / 100) * 100) < cents;

interface Shown {
  /** For each order: whether a line loses a cent, whether its total does, and whether a sum of floats misses it. */
  kinds: number;
  /** Each line counts, and so do other ways to add up. With few lines, these can't all go wrong together. */
  amounts: number;
}

function mistakesShown(orders: Priced[][], prices: Prices): Shown {
  const priceOf = (line: Priced): number => prices.get(keyOf(line)) ?? centsOf(line.unit_price);
  const totals = orders.map((lines) => sum(lines.map((line) => priceOf(line) * line.quantity)));
  const shown = { kinds: 0, amounts: Number(sum(totals.map((it) => it / 100)) !== sum(totals) / 100) };
  for (const [index, lines] of orders.entries()) {
    const [total, floatSum] = [totals[index], sum(lines.map((line) => (priceOf(line) / 100) * line.quantity))];
    const losing = lines.map(priceOf).filter(losesACent).length;
    shown.kinds += sum([losing > 0, losesACent(total), floatSum !== total / 100].map(Number));
    shown.amounts += losing + Number(Math.floor(floatSum * 100) < total);
  }
  return shown;
}

/** Changes one price at a time, ever further, up to half or twice the usual. So the first best is also a near one. */
function search(orders: Priced[][]): Prices {
  const lines = orders.flat();
  const start = { prices: new Map() as Prices, ...mistakesShown(orders, new Map()) };
  let [current, best] = [start, start];
  for (let turn = 0; turn < TRIES && lines.length > 0; turn++) {
    const [line, round] = [lines[turn % lines.length], Math.floor(turn / lines.length)];
    const factor = 2 ** ((2 * ((turn * GOLDEN_RATIO) % 1) - 1) * Math.min((2 * turn) / TRIES, 1));
    const from = Math.round(centsOf(line.unit_price) * factor);
    const near = Array.from({ length: round % 2 ? 0 : CENTS_SEARCHED }, (_, step) => from + step);
    const prices = new Map(current.prices).set(keyOf(line), near.find(losesACent) ?? from);
    const next = { prices, ...mistakesShown(orders, prices) };
    // A step back now and then leaves a dead end.
    if (next.kinds >= current.kinds || turn % STEP_BACK_EVERY === 0) current = next;
    if ((next.kinds - best.kinds || next.amounts - best.amounts) > 0) best = next;
  }
  return best.prices;
}

/** Those of the repairer's own calls, or of the autopilot in its place. */
function ordersIn({ calls, worlds }: Trace): Priced[][] {
  const ofAutopilot = worlds.flatMap(({ jobs, procurements }) =>
    procurements.filter(({ job_id }) => jobs.some((job) => job.id === job_id && isAutopilots(job))),
  );
  const orders = [...calls.map(orderIn), ...ofAutopilot].flatMap((order) => (order?.lines ? [order.lines] : []));
  // Workers may have placed them in another order.
  return orders.toSorted((a, b) => a.map(keyOf).join().localeCompare(b.map(keyOf).join()));
}

export function oddPricesFor(clean: Trace): ChosenPrice[] {
  const orders = ordersIn(clean);
  const [prices, offers] = [search(orders), offersIn(clean)];
  // A part's other offers change in step, so that the same one is chosen.
  for (const rivals of groupBy(offers, ({ part_id }) => part_id).values()) {
    const chosen = rivals.find((offer) => prices.has(keyOf(offer)));
    const factor = chosen && (prices.get(keyOf(chosen)) ?? 0) / centsOf(chosen.unit_price);
    for (const offer of rivals)
      if (factor && !prices.has(keyOf(offer))) prices.set(keyOf(offer), Math.round(centsOf(offer.unit_price) * factor));
  }
  return [...groupBy([...orders.flat(), ...offers], keyOf)].flatMap(([key, [{ name, unit_price: usual }]]) => {
    const cents = prices.get(key);
    return cents === undefined ? [] : [{ name, usual, price: amountOf(cents) }];
  });
}

/** One that a float holds exactly, and that is still not the usual one. */
export const inWholeDollars = (chosen: ChosenPrice): ChosenPrice => ({
  ...chosen,
  price: amountOf(100 * (Math.floor(Number(chosen.usual)) + 1)),
});
