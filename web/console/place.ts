// What the page shows, which its address holds so that a link or a reload shows the same.
import { fromRoot, ROOT } from "../root.js";

export type Side = "repairer" | "supplier";

export interface Place {
  /** Empty for the base world. */
  tenant: string;
  /** Absent if both are shown. */
  side?: Side;
  /** The reference of the job in view. */
  job?: string;
  /** The id of the supplier in view. */
  supplier?: string;
}

/** Unlike `randomUUID`, this works on plain http too. */
export function unguessableName(): string {
  return `console-${Array.from(crypto.getRandomValues(new Uint8Array(12)), (byte) => byte.toString(16).padStart(2, "0")).join("")}`;
}

/** A side by itself leaves out what only the other shows. */
export function addressOf({ tenant, side, job, supplier }: Place): string {
  const shown = {
    tenant,
    side,
    job: side === "supplier" ? undefined : job,
    supplier: side === "repairer" ? undefined : supplier,
  };
  const pairs = Object.entries(shown).flatMap(([name, value]) =>
    value === undefined ? [] : [`${name}=${encodeURIComponent(value.toWellFormed())}`],
  );
  return fromRoot(`console?${pairs.join("&")}`);
}

/** With no tenant in the address, it is a new one. */
export function placeInAddress(): Place {
  const query = new URLSearchParams(location.search);
  const prefix = location.pathname.slice(ROOT.pathname.length).match(/^t\/([^/]+)\//)?.[1];
  const given = (name: string): string | undefined => query.get(name)?.trim() || undefined;
  return {
    tenant: query.get("tenant") ?? (prefix ? decodeURIComponent(prefix) : unguessableName()),
    side: (["repairer", "supplier"] as const).find((side) => side === given("side")?.toLowerCase()),
    job: given("job")?.slice(0, 1000),
    supplier: given("supplier")?.toLowerCase(),
  };
}
