// A consumer may leave a retry to the sandbox: it answers an event with an error, and does the work when that comes again.
import type { Call, Delivery, Event, Trace } from "../model.js";
import { isAcknowledged } from "../trace.js";

export interface Refusal {
  event: Event;
  refused: Delivery;
  /** The later delivery that got a 2xx, if one did. */
  redelivery?: Delivery;
}

/** Of the event whose handler made the failed call, and then answered with an error. */
export function refusalOver({ at }: Call, { events }: Trace): Refusal | undefined {
  const isOver = (it: Delivery): boolean =>
    it.status !== undefined && !isAcknowledged(it) && it.at <= at && at <= it.endedAt;
  for (const event of events) {
    const refused = event.deliveries.find(isOver);
    if (refused) return { event, refused, redelivery: event.deliveries.find((it) => it.at > at && isAcknowledged(it)) };
  }
  return undefined;
}

/** The handler had given up, so a read before its event came again was another's. */
export const isOthersRead = ({ isRead, at }: Call, refusal: Refusal | undefined): boolean =>
  isRead && refusal !== undefined && at > refusal.refused.endedAt && at < (refusal.redelivery?.at ?? Infinity);
