// A difficult supplier sets off code that no clean run reaches. These bring a second trouble to that code.
import type { Explanation, Injection, Mistake, Place, Trouble } from "../model.js";
import { fault, RESEND_SOON } from "./entry.js";
import { TRUSTS_EVENT_ORDER } from "./events.js";
import { UNEXPECTED_NULL } from "./oddities.js";
import { BACK_ORDERED, DECLINED } from "./suppliers.js";

/** The supplier confirms right after its update. */
const LONGEST_HOLD_MS = 1500;

/** What goes wrong is put down to `mistake`, unless it also goes wrong under the first trouble alone. */
function paired(first: Trouble, added: Injection[], mistake: Mistake): Omit<Trouble, "name" | "words"> {
  const milder = (injections: Injection[]): Injection[] => injections.slice(0, -added.length);
  const orTheFirst =
    (explain: Explanation): Explanation =>
    (evidence) => {
      const alone = explain(evidence);
      if (!alone) return undefined;
      const instead = { mistake: alone.mistake };
      const doubts = [...(alone.doubts ?? []), { kind: "milder", milder, instead } as const];
      return { mistake, doubts, holdsUnderLoad: alone.holdsUnderLoad && [mistake.cause] };
    };
  return {
    ...first,
    inject: (place, clean) => [...first.inject(place, clean), ...added],
    explanations: first.explanations.map(orTheFirst),
  };
}

const HOLD_UPDATE: Injection = {
  place: { kind: "event", type: "procurement.updated", nth: 1 },
  action: { kind: "hold for later events", count: 1, mostMs: LONGEST_HOLD_MS },
};

const WHERE_ORDERS_SHOW: Place[] = [
  { kind: "calls", method: "repairer.procurements.get" },
  { kind: "calls", method: "repairer.procurements.list" },
  { kind: "event", type: "procurement.cancelled", nth: 1 },
];
const NULLS = WHERE_ORDERS_SHOW.map((place) => ({ place, action: fault("null_fields") }));

export const PAIRS: Trouble[] = [
  {
    ...paired(DECLINED, NULLS, UNEXPECTED_NULL),
    name: "null_decline",
    words: {
      done: "placed an order that the supplier declined, with null for its reason and wherever else null is allowed",
    },
  },
  {
    ...paired(BACK_ORDERED, [HOLD_UPDATE, RESEND_SOON], TRUSTS_EVENT_ORDER),
    name: "late_update",
    words: { done: "placed an order whose back-order was told of only after its confirmation" },
  },
];
