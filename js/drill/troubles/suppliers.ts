// The other party is difficult: a supplier, or under `--as supplier` the repairer. Each job should still get as far.
import { FAULT_TRAITS } from "../../fault-traits.js";
import { commandPasses } from "../checks/command.js";
import { type Excuse, hasPart, leftUndone, type Order, type Shortfall } from "../checks/progress.js";
import { endsWrong } from "../diagnose/explain.js";
import { AT_A_CALL } from "../diagnose/firing.js";
import { waitedAfter } from "../diagnose/late-work.js";
import type { Check, Doubt, Evidence, Expectation, FaultType, Mistake, Trace, Trouble } from "../model.js";
import { callAt, callsAfter, ownCalls, troubledCalls } from "../trace.js";
import { MAY_NOT_FINISH, ofFault, onlyWarns, shows, whateverTheCommandSays } from "./entry.js";
import { BASKET, isReplaceable, isSoldElsewhere, ORDER } from "./offers.js";

/** The supplier whose order a fault has marked. */
function supplierIn({ worlds }: Trace): string {
  const names = worlds.flatMap(({ procurements, businesses }) => {
    const order = procurements.find(({ fault }) => fault);
    return businesses.filter(({ id }) => id === order?.supplier_id).map(({ name }) => name);
  });
  return names[0] ?? "The suppliers";
}

/** `deed` words what the other party did. */
const asViolations = (deed: string, shortfalls: Shortfall[], fails?: (it: Shortfall) => boolean): ReturnType<Check> =>
  shortfalls.map((shortfall, index) => ({
    kind: "progress",
    severity: fails?.(shortfall) ? "failed" : "warning",
    text: index === 0 ? `${deed}, and ${shortfall.text}` : shortfall.text,
  }));

interface Difficulty {
  /** It follows the supplier's name. */
  did: string;
  mistake: Mistake;
  /** What it shows if every part is on an order, where that is another mistake. */
  onceOrdered?: Mistake;
  excuse?: Excuse;
  /** What no correct code would leave undone. */
  fails?(shortfall: Shortfall, trace: Trace): boolean;
}

function difficultSupplier(type: FaultType, difficulty: Difficulty): Omit<Trouble, "words"> {
  const { did, mistake, onceOrdered = mistake, excuse, fails } = difficulty;

  function shortfallsIn(trace: Trace, clean: Expectation): Shortfall[] {
    // Once nothing more can come of the run, an order that still waits for its supplier is no fault.
    const waiting = trace.wasWatched || !trace.app ? trace.unanswered : [];
    const isExcused: Excuse = (partId, orders, course) =>
      orders.some(({ id, lines }) => waiting.includes(id) && hasPart(lines, partId)) ||
      (excuse?.(partId, orders, course) ?? false);
    return leftUndone(trace, clean, isExcused);
  }

  /** A test may give up at the first setback, while its app goes on. */
  function untilItHasFinished({ trace: { app, wasWatched, patienceMs }, clean }: Evidence): Doubt[] {
    const watchesWhile: Trouble["watchesWhile"] = (calls, commandEndedAt, now, worlds) =>
      now < commandEndedAt + patienceMs && leftUndone({ calls, worlds: worlds() }, clean, excuse).length > 0;
    return app && !wasWatched ? [{ kind: "late work", watchesWhile, mayOutlastTest: true }] : [];
  }

  return {
    ...ofFault(type),
    ...whateverTheCommandSays((trace, clean) =>
      asViolations(`${supplierIn(trace)} ${did}`, shortfallsIn(trace, clean), (it) => fails?.(it, trace) ?? false),
    ),
    deep: "first",
    at: ["each call"],
    needs: "autopilot",
    explanations: [
      (evidence) => {
        if (!endsWrong(evidence)) return undefined;
        const isUnordered = shortfallsIn(evidence.trace, evidence.clean).some(({ unordered }) => unordered);
        const doubts = untilItHasFinished(evidence);
        const holdsUnderLoad = doubts.length > 0 ? [mistake.cause] : undefined;
        return { mistake: isUnordered ? mistake : onceOrdered, doubts, holdsUnderLoad };
      },
    ],
  };
}

/** What the supplier took off the order that the fault has marked. */
const lostLines = ({ fault, status, lines, dropped_lines = [] }: Order): Order["lines"] =>
  fault ? [...dropped_lines, ...(status === "cancelled" ? lines : [])] : [];

/** The clean run's orders that tell the most: those with `leastLines` and a replaceable part, or else with that alone. */
const telling = (leastLines: number, { calls }: Trace): ReturnType<typeof isReplaceable> =>
  isReplaceable(calls.some((call) => isReplaceable(leastLines)(call, calls)) ? leastLines : 1);

/** The parts must be ordered again, as far as another supplier sells them. */
const losesLines = (type: FaultType, leastLines: number, did: string, mistake: Mistake): Omit<Trouble, "words"> => ({
  ...difficultSupplier(type, {
    did,
    mistake,
    onceOrdered: {
      cause: "unfinished_reorder",
      title: "Parts are ordered again, and the job is then not finished",
      fix: "Follow every order of a job to its invoice, also one that replaces another or that has lost a line.",
    },
    excuse: (partId, orders, course) =>
      orders.some(
        (order) => hasPart(lostLines(order), partId) && !isSoldElsewhere(partId, order.supplier_id, course.calls),
      ),
  }),
  spares: (call, clean) => !telling(leastLines, clean)(call, clean.calls),
  inject(place, clean) {
    const among = telling(leastLines, clean);
    const index = ownCalls(clean)
      .filter((call) => among(call, clean.calls))
      .findIndex((call) => call === callAt(place, clean));
    // Workers may place their orders in another sequence in each run.
    return ofFault(type).inject(index < 0 ? place : { kind: "call", method: ORDER, nth: index + 1, among }, clean);
  },
  firing: {
    at: (trace) => troubledCalls(trace).find(({ method }) => method === ORDER)?.at,
    whyNot: AT_A_CALL.whyNot,
    whyPartial(trace) {
      const orders = trace.worlds.flatMap(({ procurements }) => procurements).filter(({ fault }) => fault);
      const isIrreplaceable = (order: Order): boolean =>
        !lostLines(order).some(({ part_id }) => isSoldElsewhere(part_id, order.supplier_id, trace.calls));
      return orders.some(isIrreplaceable) ? "no other supplier offered a part of that order" : undefined;
    },
  },
});

/** Whoever has seen the freight may leave the invoice to a person. Only the user's check can tell that it isn't paid. */
const wasLookedAt: Excuse = (partId, orders, course) =>
  orders.some(
    ({ id, fault, lines, invoice }) =>
      fault &&
      hasPart(lines, partId) &&
      (invoice?.status === "disputed" ||
        ownCalls(course).some((call) => call.method.startsWith("repairer.invoices.") && call.response?.includes(id))),
  );

/** A script that was still asking, or waiting, when its test gave up might have ordered in the end. */
function orderedNothing({ unordered }: Shortfall, trace: Trace): boolean {
  const [first] = troubledCalls(trace);
  const mayHaveWaited = (): boolean =>
    waitedAfter(first.at, trace) || callsAfter(first, trace).some(({ method }) => method === BASKET);
  return unordered === "all" && first !== undefined && (trace.app !== undefined || !mayHaveWaited());
}

/** A body in UTF-16 has a zero beside each letter. */
const hasCancelledOrder: Excuse = (_, orders, course) =>
  troubledCalls(course).some(({ body }) =>
    orders.some(({ id }) => body.replaceAll("\0", "").toLowerCase().includes(id)),
  );

export const DECLINED: Trouble = {
  ...losesLines("declined_order", 1, "declined", {
    cause: "unhandled_decline",
    title: "A declined order leaves its job short",
    fix: "When an order is cancelled, read the basket again and order its parts anew, or hand the job to a person.",
  }),
  words: { done: "placed an order that the supplier declined" },
};

export const BACK_ORDERED: Trouble = {
  ...difficultSupplier("back_order", {
    did: "put a line on back-order",
    mistake: {
      cause: "unhandled_back_order",
      title: "A back-order leaves its job short",
      fix: "A line with expected_at is still on the order and on its invoice. Note the date, and go on.",
    },
  }),
  words: { done: "placed an order in which the supplier put a line on back-order" },
};

export const SUPPLIERS: Trouble[] = [
  DECLINED,
  {
    // An order that loses its only line is cancelled, which is the same as a decline.
    ...losesLines("dropped_line", 2, "dropped a line", {
      cause: "unhandled_dropped_line",
      title: "A dropped line leaves its job short",
      fix: "A confirmed order may lack a line. Look at its dropped_lines, and order those parts from another supplier.",
    }),
    words: { done: "placed an order from which the supplier dropped a line" },
  },
  BACK_ORDERED,
  {
    ...difficultSupplier("added_freight", {
      did: "added freight",
      excuse: wasLookedAt,
      mistake: {
        cause: "unhandled_freight",
        title: "An invoice with freight is never looked at, or its job is left short",
        fix: "Reconcile every invoice. If that answers disputed, agree to a small difference with repairer.invoices.accept, or hand it to a person.",
      },
    }),
    words: { done: "placed an order whose invoice had freight added" },
  },
  {
    ...difficultSupplier("late_quotes", {
      did: "quoted late",
      fails: orderedNothing,
      mistake: {
        cause: "unawaited_quotes",
        title: "Late quotes leave a job short",
        fix: "While a basket has pending_suppliers, wait a little and read it again.",
      },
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
    checks: [
      (trace, clean) => asViolations("The repairer cancelled", leftUndone(trace, clean, hasCancelledOrder)),
      onlyWarns(commandPasses),
    ],
    tolerates: MAY_NOT_FINISH,
    explanations: shows({
      cause: "unhandled_cancellation",
      title: "An order that was just cancelled stops the work",
      fix: "When a confirmation gets 422, read the order. If it is cancelled, leave it and go on with the next. If the test expects this order to be confirmed, that alone may explain it.",
    }),
    words: { done: "came just after the repairer had cancelled the order, and got 422" },
  },
];
