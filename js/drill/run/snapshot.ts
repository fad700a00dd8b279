// What a run has left in one world.
import type { Schemas } from "../../types.js";
import type { Controls } from "./controls.js";

export interface Snapshot {
  world: Schemas["WorldDocument"];
  /** The orders that the autopilot answered only once the run was over. */
  unanswered: string[];
  findings: Schemas["Finding"][];
  /** The events that were meant for a consumer of the troubled side. */
  events: Schemas["Event"][];
}

const A_YEAR_IN_SECONDS = 365 * 24 * 3600;

function allEvents(controls: Controls): Schemas["Event"][] {
  const events: Schemas["Event"][] = [];
  let cursor: string | null = null;
  do {
    const page: Schemas["EventPage"] = controls.call("events.list", { page: { cursor, limit: 200 } });
    events.push(...page.items);
    cursor = page.pagination.next_cursor;
  } while (cursor);
  return events;
}

/** Nothing for a tenant whose name the sandbox refuses. The world is of no more use afterwards. */
export function takeSnapshot(controls: Controls, side: Schemas["Role"]): Snapshot | undefined {
  const report = controls.attempt("report.get", {});
  if (!report) return undefined;
  const consumers = controls
    .call("credentials.list", {})
    .items.filter(({ scope, webhook_url }) => scope === side && !webhook_url?.includes("/__webhooks/sink"))
    .map(({ integration_id }) => integration_id);
  const events = allEvents(controls).filter(
    (event) => consumers.includes(event.integration_id) && (event.status.type !== "not_sent" || event.disturbance),
  );
  // A run with a trouble takes longer, and the autopilot must not seem to have done more for that.
  const { autopilot, now } = controls.call("world.get", {});
  if (autopilot.supplier || autopilot.repairer) controls.attempt("clock.advance", { seconds: A_YEAR_IN_SECONDS });
  const world = controls.call("world.export", {});
  const unanswered = world.procurements.filter(({ updated_at }) => updated_at > now).map(({ id }) => id);
  return { world, unanswered, findings: report.findings, events };
}
