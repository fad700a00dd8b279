// A run's events as its trace has them: the sandbox's record, with what only the drill saw of each delivery.
import type { Schemas } from "../../types.js";
import type { Delivery, Event, Injection } from "../model.js";
import type { Try } from "./deliveries.js";
import type { Snapshot } from "./snapshot.js";
import type { Stopwatch } from "./stopwatch.js";

function deliveriesOf(
  { id, attempts, disturbance }: Schemas["Event"],
  allTries: Try[],
  stopwatch: Stopwatch,
): Delivery[] {
  const tries = allTries.filter(({ eventId }) => eventId === id);
  function delivery({ at: time, duration_ms, status, error }: Schemas["Attempt"]): Delivery {
    const [at, endedAt] = [stopwatch.read(time), stopwatch.read(time) + duration_ms];
    // What the sandbox takes for one attempt may have been several tries, and it got the answer to the last.
    const within = tries.filter((it) => it.at >= at - 1 && it.endedAt <= endedAt + 1);
    const last = within.findLast((it) => !it.wasResent && it.status === (status ?? undefined));
    const hasArrived = last?.hasArrived ?? true;
    const began = within.some((it) => it.wasResent) ? (last?.at ?? at) : at;
    return { at: began, endedAt, hasArrived, status: status ?? undefined, error: error ?? undefined };
  }
  return [
    ...(disturbance?.attempt ? [{ ...delivery(disturbance.attempt), isExtra: true }] : []),
    ...attempts.map(delivery),
    ...tries
      .filter((it) => it.wasResent)
      .map(({ at, endedAt, status, hasArrived }) => ({ at, endedAt, status, hasArrived })),
  ].toSorted((a, b) => a.at - b.at);
}

export function eventsOf(snapshots: Snapshot[], injections: Injection[], tries: Try[], stopwatch: Stopwatch): Event[] {
  // The user's own faults disturb events too.
  const injected = injections.flatMap(({ action }) => (action.kind === "fault" ? [action.effect.type] : []));
  return snapshots.flatMap(({ events }, world) =>
    events.map((event) => ({
      type: event.event_type,
      stream: `${world} ${event.integration_id}`,
      at: stopwatch.read(JSON.parse(event.body).timestamp),
      deliveries: deliveriesOf(event, tries, stopwatch),
      met: injected.find((type) => type === event.disturbance?.fault),
    })),
  );
}
