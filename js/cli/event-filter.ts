// Reads `listen --events`.
import type { Schemas } from "../types.js";
import { UsageError } from "./command.js";

/** As keys, so that the compiler finds one that is missing. */
const EVENT_TYPES = Object.keys({
  "job.inserted": true,
  "job.updated": true,
  "job.completed": true,
  "procurement.order_requested": true,
  "procurement.order_confirmed": true,
  "procurement.updated": true,
  "procurement.cancelled": true,
  "invoice.updated": true,
  "invoice.reconciled": true,
  "invoice.disputed": true,
  "return.requested": true,
  "return.accepted": true,
  "return.rejected": true,
} satisfies Record<Schemas["Event"]["event_type"], true>);

function typesNamed(name: string): string[] {
  const types = EVENT_TYPES.filter((type) => (name.endsWith("*") ? type.startsWith(name.slice(0, -1)) : type === name));
  if (types.length > 0) return types;
  throw new UsageError(
    `--events has no type ${JSON.stringify(name)}. It takes ${EVENT_TYPES.join(", ")}, or a group such as invoice.*.`,
  );
}

export function eventFilter(list: string | undefined): (type: string) => boolean {
  if (list === undefined) return () => true;
  const wanted = new Set((list.toLowerCase().match(/[^\s,]+/g) ?? [list]).flatMap(typesNamed));
  return (type) => wanted.has(type);
}
