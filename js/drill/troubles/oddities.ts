// What is rare but allowed. Correct code may have no way to finish under these, so they only warn.
import { commandPasses } from "../checks/command.js";
import { howFarItGot } from "../checks/progress.js";
import { endsWrong, when } from "../diagnose/explain.js";
import type { Doubt, FaultType, Mistake, Trouble } from "../model.js";
import { hadAutopilotOrders } from "../trace.js";
import { ALL_EVENTS, eachAction, fault, LENIENT, ofFault, onlyWarns, shows } from "./entry.js";
import { WHEN_IT_WAS_DUE } from "./events.js";
import { inWholeDollars, oddPricesFor } from "./prices.js";

const inAllRecords = (type: FaultType): Omit<Trouble, "explanations" | "words"> => ({
  ...ofFault(type),
  ...LENIENT,
  deep: "first",
  at: ["all records"],
  inject: () => [
    { place: { kind: "calls" }, action: fault(type) },
    { place: ALL_EVENTS, action: fault(type) },
  ],
});

export const UNEXPECTED_NULL: Mistake = {
  cause: "unexpected_null",
  title: "A null that the schema allows stops the work",
  fix: "Allow for null wherever openapi.json does, such as in a job's vehicle, a part's name or an order's cancel_reason.",
};

const FLOAT_MONEY: Mistake = {
  cause: "float_money",
  title: "The command fails on prices with odd cents",
  fix: "Keep money in a decimal type or in whole cents, never in a float.",
};

const ALSO_IN_WHOLE_DOLLARS: Doubt = {
  kind: "milder",
  milder: eachAction((action) =>
    action.kind === "prices" ? { ...action, prices: action.prices.map(inWholeDollars) } : action,
  ),
  instead: {
    mistake: {
      cause: "expects_usual_prices",
      title: "The test expects the usual prices, so nothing shows whether money is kept exact",
      fix: "Let the test take the amounts that it expects from the API, such as from the invoice. Or use --skip odd_cents.",
    },
    seen: ["it also went wrong with other prices in whole dollars"],
  },
};

export const ODDITIES: Trouble[] = [
  {
    ...ofFault("lost_event"),
    ...LENIENT,
    deep: "both ends",
    at: ["each event"],
    firing: WHEN_IT_WAS_DUE,
    explanations: shows({
      cause: "needs_every_event",
      title: "Work stops when one event never arrives",
      fix: "Now and then, read the orders that you still wait for. If you do, let the test wait for that.",
    }),
    words: { done: "never arrived" },
  },
  {
    ...ofFault("unknown_status"),
    ...LENIENT,
    deep: "each",
    at: ["each call", "each event"],
    fits: ({ response = "" }) => response.includes('"status":{'),
    // No program can finish without these.
    spares: ({ response = "" }) => /"type":"(reconciled|completed)"/.test(response),
    sparesEvent: (type) => !/inserted|requested/.test(type),
    explanations: shows({
      cause: "strict_statuses",
      title: "A status that doesn't exist yet stops the work",
      fix: "Don't throw on a status that you don't know. Leave the record as it is, and read it again later.",
    }),
    words: { done: "had a status that doesn't exist yet" },
  },
  {
    ...inAllRecords("null_fields"),
    explanations: shows(UNEXPECTED_NULL),
    words: { done: "Every field that may be null was null, in responses and events" },
  },
  {
    ...inAllRecords("bare_statuses"),
    explanations: shows({
      cause: "tagged_statuses_only",
      title: "A status that is a plain string stops the work",
      fix: 'The real API may send "ordered" where we send {"type": "ordered"}. Read both forms, for parts and orders.',
    }),
    words: { done: "The status of every part and order was a plain string, in responses and events" },
  },
  {
    ...ofFault("odd_cents"),
    ...LENIENT,
    deep: "first",
    at: ["all prices"],
    inject: (place, clean) => [
      { place, action: fault("odd_cents") },
      { place, action: { kind: "prices", prices: oddPricesFor(clean) } },
    ],
    firing: {
      at: (trace) => (hadAutopilotOrders(trace) ? 0 : trace.calls.find(({ met }) => met)?.at),
      whyNot: "this run never got to a price",
    },
    // The world is meant to differ, so only the command can tell.
    checks: [howFarItGot, onlyWarns(commandPasses)],
    explanations: [when(endsWrong, FLOAT_MONEY, { doubts: [ALSO_IN_WHOLE_DOLLARS] })],
    words: { done: "Every price had cents that a float can't hold exactly" },
  },
];
