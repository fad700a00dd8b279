// A run's events as its trace has them: the sandbox's record, with what the drill itself saw of each delivery.
import type { Schemas } from "../../types.js";
import type { Delivery, Event, Injection } from "../model.js";
import type { Deliveries, Try } from "./deliveries.js";
import type { Snapshot } from "./snapshot.js";
import type { Stopwatch } from "./stopwatch.js";

export function eventsOf(
  snapshots: Snapshot[],
  injections: Injection[],
  { tries, met }: Deliveries,
  stopwatch: Stopwatch,
): Event[] {
  const knownIds = new Set(snapshots.flatMap(({ events }) => events.map(({ id }) => id)));
  const unclaimed = tries.filter(({ wasResent }) => !wasResent).toSorted((a, b) => a.delivery.at - b.delivery.at);

  /** The sandbox's times are only near a try's, and a forgery has an id of its own. */
  function deliveryOf(event: Schemas["Event"], attempt: Schemas["Attempt"], isExtra?: true): Delivery {
    const [at, status] = [stopwatch.read(attempt.at), attempt.status ?? undefined];
    const isOfEvent = ({ eventId, consumer }: Try): boolean =>
      eventId === event.id || (isExtra === true && consumer === event.integration_id && !knownIds.has(eventId));
    const index = unclaimed.findIndex((it) => isOfEvent(it) && it.delivery.at >= at && it.delivery.status === status);
    const seen = index < 0 ? { at, endedAt: at, status, hasArrived: false } : unclaimed.splice(index, 1)[0].delivery;
    return { ...seen, error: attempt.error ?? undefined, isExtra };
  }

  const deliveriesOf = (event: Schemas["Event"]): Delivery[] =>
    [
      ...(event.disturbance?.attempt ? [deliveryOf(event, event.disturbance.attempt, true)] : []),
      ...event.attempts.map((attempt) => deliveryOf(event, attempt)),
      ...tries.filter((it) => it.wasResent && it.eventId === event.id).map(({ delivery }) => delivery),
    ].toSorted((a, b) => a.at - b.at);

  // The user's own faults disturb events too.
  const injected = injections.flatMap(({ action }) => (action.kind === "fault" ? [action.effect.type] : []));
  return snapshots.flatMap(({ events }, world) =>
    events.map((event) => {
      const { timestamp, data } = JSON.parse(event.body);
      return {
        type: event.event_type,
        record: data.id,
        stream: `${world} ${event.integration_id}`,
        at: stopwatch.read(timestamp),
        deliveries: deliveriesOf(event),
        met: met.get(event.id) ?? injected.find((type) => type === event.disturbance?.fault),
      };
    }),
  );
}
