// A world without its ids and times: a list of facts that two runs can be compared by.
import type { Schemas } from "../types.js";

export type Kind = "job" | "part" | "order" | "invoice" | "return" | "integration";

export interface Fact {
  kind: Kind;
  fields: Record<string, string>;
}

/** Stands for what differs from run to run. */
export const VARIES = "…";

const UUID = /[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}/gi;
const MOMENT = /\d{4}-\d\d-\d\d[T _]\d\d[:-]\d\d([:-]\d\d(\.\d+)?)?Z?|\d{10,}/g;

/** Two clean runs within a second can agree on a reference made from the time, which a later run won't have. */
const steady = (text: string | null | undefined): string =>
  (text ?? "none").replace(UUID, VARIES).replace(MOMENT, VARIES);

type Line = Pick<Schemas["Line"], "name" | "quantity" | "unit_price">;

const listed = (lines: Line[]): string =>
  lines
    .map(({ quantity, name, unit_price }) => `${quantity} × ${name} at ${unit_price}`)
    .toSorted()
    .join(", ") || "none";

export function factsOf(world: Schemas["WorldDocument"]): Fact[] {
  const { businesses, work_providers = [], jobs = [], procurements = [], returns = [], credentials = [] } = world;
  const named = [...businesses, ...businesses.flatMap(({ sites = [] }) => sites), ...work_providers];
  const names = new Map([
    ...named.map((it) => [it.id, it.name] as const),
    ...jobs.map((it) => [it.id, it.external_id] as const),
  ]);
  const nameOf = (id: string | null | undefined): string => steady(names.get(id ?? ""));
  const facts: Fact[] = [];
  const note = (kind: Kind, fields: Fact["fields"]): number => facts.push({ kind, fields });

  for (const job of jobs) {
    note("job", {
      job: nameOf(job.id),
      "claim number": steady(job.claim_number),
      "job number": steady(job.job_number),
      vehicle: steady(job.vehicle?.chassis_number ?? job.vehicle?.plate),
      site: nameOf(job.site_id),
      "work provider": nameOf(job.work_provider_id),
      "image count": String(job.images?.length ?? 0),
    });
    for (const { name, part_number, quantity } of job.parts ?? []) {
      const part = steady(name ?? part_number);
      note("part", { job: nameOf(job.id), part, number: steady(part_number), quantity: String(quantity) });
    }
  }
  for (const { job_id, supplier_id, status, lines, invoice } of procurements) {
    const parties = { job: nameOf(job_id), supplier: nameOf(supplier_id) };
    note("order", { ...parties, status, lines: listed(lines) });
    if (!invoice) continue;
    note("invoice", {
      ...parties,
      status: invoice.status,
      lines: listed(invoice.lines),
      freight: invoice.freight ?? "",
    });
  }
  for (const { job_id, supplier_id, status, reason, lines, restocking_fee: fee = "" } of returns) {
    note("return", { job: nameOf(job_id), supplier: nameOf(supplier_id), status, reason, lines: listed(lines), fee });
  }
  for (const { business_id } of credentials) note("integration", { business: nameOf(business_id) });
  return facts;
}
