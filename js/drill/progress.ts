// How far each job got. Where the other party is difficult, that is all that two runs can be compared by.
import type { Schemas } from "../types.js";
import type { Run } from "./run.js";
import { counted } from "./words.js";

type World = Schemas["WorldDocument"];

interface Progress {
  reference: string;
  /** For each part: 0 if it is not ordered, 1 if its order is not confirmed, 2 if it is, and 3 once it is reconciled. */
  steps: number[];
  orders: World["procurements"];
}

const RECONCILED = 3;

function progressIn({ jobs, procurements }: World): Progress[] {
  return jobs.map(({ id, external_id, parts }) => {
    const orders = procurements.filter(({ job_id }) => job_id === id);
    const isInvoiced = (partId: string): boolean =>
      orders.some(({ invoice }) => invoice?.lines.some(({ part_id }) => part_id === partId));
    const steps = parts.map(
      (part) => ({ estimated: 0, ordered: isInvoiced(part.id) ? 2 : 1, reconciled: 3 })[part.stage],
    );
    return { reference: external_id, steps, orders };
  });
}

/** Each clean job with its like in the other run. References that differ from run to run are paired in their order. */
function paired(clean: Progress[], found: Progress[]): [Progress, Progress | undefined][] {
  const left = [...found];
  const take = (index: number): Progress | undefined => (index < 0 ? undefined : left.splice(index, 1)[0]);
  const byReference = clean.map((job) => take(left.findIndex((it) => it.reference === job.reference)));
  // Workers may have opened them in another order.
  const mostAlike = ({ steps }: Progress): number =>
    Math.max(
      left.findIndex((it) => it.steps.length === steps.length),
      0,
    );
  return clean.map((job, index) => [job, byReference[index] ?? take(mostAlike(job))]);
}

function shortfallsOf(clean: Progress, found: Progress | undefined): string[] {
  if (!found) return [`job ${clean.reference} was never opened`];
  const { reference, steps, orders } = found;
  const parts = (count: number): string =>
    `${counted(count, "part")} of job ${reference} ${count === 1 ? "was" : "were"}`;
  const surplus = steps.length - clean.steps.length;
  if (surplus > 0) return [`job ${reference} got ${counted(surplus, "part")} more than in the clean run`];
  if (steps.length > 0 && steps.every((step) => step === RECONCILED)) return [];
  const wereOrdered = orders.some(({ status, dropped_lines }) => status === "cancelled" || dropped_lines?.length);
  const isDisputed = orders.some(({ invoice }) => invoice?.status === "disputed");
  const fates = [
    wereOrdered ? "never ordered again" : "never ordered",
    "left on an order that was never confirmed",
    isDisputed ? "left on a disputed invoice" : "left on an invoice that was never reconciled",
  ];
  const beyond = (all: number[], step: number): number => all.filter((it) => it > step).length;
  let told = 0;
  return fates.flatMap((fate, step) => {
    const count = beyond(clean.steps, step) - beyond(steps, step) - told;
    told += Math.max(count, 0);
    return count > 0 ? [`${parts(count)} ${fate}`] : [];
  });
}

/** What this run left undone that every clean run got done. A job with an order that `isLost` could not get as far. */
export function leftUndone(run: Run, cleanRuns: Run[], isLost?: (orderId: string) => boolean): string[] {
  const jobsOf = ({ snapshots }: Run): Progress[] => snapshots.flatMap(({ world }) => progressIn(world));
  const against = (cleanRun: Run): string[] =>
    paired(jobsOf(cleanRun), jobsOf(run))
      .filter(([, found]) => !found?.orders.some(({ id }) => isLost?.(id)))
      .flatMap(([clean, found]) => shortfallsOf(clean, found));
  return cleanRuns.map(against).reduce((least, it) => (it.length < least.length ? it : least));
}

/** The supplier whose order a fault has marked. */
export function markedSupplierIn({ snapshots }: Run): string | undefined {
  const names = snapshots.flatMap(({ world }) => {
    const order = world.procurements.find(({ fault }) => fault);
    return world.businesses.filter(({ id }) => id === order?.supplier_id).map(({ name }) => name);
  });
  return names[0];
}
