// The other party is difficult: a supplier, or under `--as supplier` the repairer. Each job should still get as far.
import { FAULT_TRAITS } from "../../fault-traits.js";
import { commandPasses } from "../checks/command.js";
import { getsAsFar } from "../checks/progress.js";
import type { FaultType, Trace, Trouble } from "../model.js";
import { troubledCalls } from "../trace.js";
import { MAY_NOT_FINISH, ofFault, onlyWarns, shows, whateverTheCommandSays } from "./entry.js";

/** The supplier whose order a fault has marked. */
function supplierIn({ worlds }: Trace): string {
  const names = worlds.flatMap(({ procurements, businesses }) => {
    const order = procurements.find(({ fault }) => fault);
    return businesses.filter(({ id }) => id === order?.supplier_id).map(({ name }) => name);
  });
  return names[0] ?? "The suppliers";
}

/** `did` follows the supplier's name. */
const difficultSupplier = (type: FaultType, did: string): Omit<Trouble, "explanations" | "words"> => ({
  ...ofFault(type),
  ...whateverTheCommandSays(getsAsFar((trace) => `${supplierIn(trace)} ${did}`)),
  deep: "first",
  at: ["each call"],
  needs: "autopilot",
});

/** A body in UTF-16 has a zero beside each letter. */
const wasCancelled = (trace: Trace, orderId: string): boolean =>
  troubledCalls(trace).some(({ body }) => body.replaceAll("\0", "").toLowerCase().includes(orderId));

export const SUPPLIERS: Trouble[] = [
  {
    ...difficultSupplier("declined_order", "declined"),
    explanations: shows({
      cause: "unhandled_decline",
      title: "A declined order leaves its job short",
      fix: "When an order is cancelled, read the basket again and order its parts anew, or hand the job to a person.",
    }),
    words: { done: "placed an order that the supplier declined" },
  },
  {
    ...difficultSupplier("dropped_line", "dropped a line"),
    explanations: shows({
      cause: "unhandled_dropped_line",
      title: "A dropped line leaves its job short",
      fix: "A confirmed order may lack a line. Look at its dropped_lines, and order those parts from another supplier.",
    }),
    words: { done: "placed an order from which the supplier dropped a line" },
  },
  {
    ...difficultSupplier("back_order", "put a line on back-order"),
    explanations: shows({
      cause: "unhandled_back_order",
      title: "A back-order leaves its job short",
      fix: "A line with expected_at is still on the order and on its invoice. Note the date, and go on.",
    }),
    words: { done: "placed an order in which the supplier put a line on back-order" },
  },
  {
    ...difficultSupplier("added_freight", "added freight"),
    explanations: shows({
      cause: "unhandled_freight",
      title: "Freight on an invoice leaves its job short",
      fix: "Reconciling may answer disputed. Agree to a small difference with repairer.invoices.accept, or hand it to a person.",
    }),
    words: { done: "placed an order whose invoice had freight added" },
  },
  {
    ...difficultSupplier("late_quotes", "quoted late"),
    explanations: shows({
      cause: "unawaited_quotes",
      title: "Late quotes leave a job short",
      fix: "While a basket has pending_suppliers, wait a little and read it again.",
    }),
    words: {
      done: `had no offers at first, and all of them after ${(FAULT_TRAITS.late_quotes.lasts_ms ?? 0) / 1000} s`,
    },
  },
  {
    ...ofFault("cancelled_order"),
    deep: "first",
    at: ["each call"],
    outlastsTest: true,
    checks: [getsAsFar(() => "The repairer cancelled", wasCancelled), onlyWarns(commandPasses)],
    tolerates: MAY_NOT_FINISH,
    explanations: shows({
      cause: "unhandled_cancellation",
      title: "An order that was just cancelled stops the work",
      fix: "When a confirmation gets 422, read the order. If it is cancelled, leave it and go on with the next. If the test expects this order to be confirmed, that alone may explain it.",
    }),
    words: { done: "came just after the repairer had cancelled the order, and got 422" },
  },
];
