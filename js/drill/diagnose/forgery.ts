// Explains a run in which the consumer got a forged event.
import { isWorldRight } from "../checks/same-world.js";
import type { Explanation, Mistake } from "../model.js";
import { failureOf, isAcknowledged, traitsOf } from "../trace.js";
import { breaksRule, endsWrong } from "./explain.js";
import { mistake } from "./mistakes.js";

export const forgery =
  (accepted: Mistake): Explanation =>
  (evidence) => {
    const { trace, clean } = evidence;
    if (!breaksRule("forgery_accepted")(evidence))
      return endsWrong(evidence) ? { mistake: mistake("upset_by_forgery") } : undefined;
    const forged = trace.events
      .filter((event) => traitsOf(event).is_forgery)
      .flatMap(({ deliveries }) => deliveries.filter(({ isExtra }) => isExtra));
    // A 202 promises only to look at the event later.
    const wasOnlyQueued = forged.filter(isAcknowledged).every(({ status }) => status === 202);
    return wasOnlyQueued && !failureOf(trace) && isWorldRight(trace, clean)
      ? { mistake: mistake("queues_forgery"), severity: "warning" }
      : { mistake: accepted };
  };
