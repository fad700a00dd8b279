// Each job must get as far as in a clean run. Where the other party is difficult, that is all that can be compared.
import type { Schemas } from "../../types.js";
import type { Check, Expectation, Trace } from "../model.js";
import { failureOf } from "../trace.js";
import { counted } from "../words.js";
import { repeatedWrites } from "./same-world.js";

type World = Schemas["WorldDocument"];
export type Order = World["procurements"][number];
/** A run as far as it has got. */
export type Course = Pick<Trace, "calls" | "worlds">;

/** Whether nothing more could be done about a part. `orders` are all those of its job. */
export type Excuse = (partId: string, orders: Order[], course: Course) => boolean;

export interface Shortfall {
  text: string;
  /** Set if some parts are on no order: `some` of its job's, or `all` of them with no order ever placed. */
  unordered?: "some" | "all";
}

interface Progress {
  reference: string;
  /** For each part: 0 if it is not ordered, 1 if its order is not confirmed, 2 if it is, and 3 once it is reconciled. */
  steps: number[];
  orders: Order[];
}

const RECONCILED = 3;

export const hasPart = (lines: Order["lines"], partId: string): boolean =>
  lines.some(({ part_id }) => part_id === partId);

function progressIn(
  { jobs, procurements }: World,
  isExcused?: (partId: string, orders: Order[]) => boolean,
): Progress[] {
  return jobs.map(({ id, external_id, parts }) => {
    const orders = procurements.filter(({ job_id }) => job_id === id);
    const isInvoiced = (partId: string): boolean =>
      orders.some(({ invoice }) => invoice?.lines.some(({ part_id }) => part_id === partId));
    const steps = parts.map((part) =>
      isExcused?.(part.id, orders)
        ? RECONCILED
        : { estimated: 0, ordered: isInvoiced(part.id) ? 2 : 1, reconciled: RECONCILED }[part.stage],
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

function shortfallsOf(clean: Progress, found: Progress | undefined): Shortfall[] {
  if (!found) return [{ text: `job ${clean.reference} was never opened` }];
  const { reference, steps, orders } = found;
  const parts = (count: number): string =>
    `${counted(count, "part")} of job ${reference} ${count === 1 ? "was" : "were"}`;
  const surplus = steps.length - clean.steps.length;
  if (surplus > 0) return [{ text: `job ${reference} got ${counted(surplus, "part")} more than in the clean run` }];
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
  return fates.flatMap((fate, step): Shortfall[] => {
    const count = beyond(clean.steps, step) - beyond(steps, step) - told;
    told += Math.max(count, 0);
    const unordered = step > 0 ? undefined : orders.length > 0 ? "some" : "all";
    return count > 0 ? [{ text: `${parts(count)} ${fate}`, unordered }] : [];
  });
}

/** What this run left undone that every clean run got done. */
export function leftUndone(course: Course, clean: Expectation, excuse?: Excuse): Shortfall[] {
  const found = course.worlds.flatMap((world) => progressIn(world, excuse && ((...part) => excuse(...part, course))));
  const against = ({ worlds }: Trace): Shortfall[] =>
    paired(
      worlds.flatMap((world) => progressIn(world)),
      found,
    ).flatMap(([usual, job]) => shortfallsOf(usual, job));
  return clean.traces.map(against).reduce((least, it) => (it.length < least.length ? it : least));
}

/** Fails nothing, and only tells how far a failed command got. */
export const howFarItGot: Check = (trace, clean) =>
  failureOf(trace) && repeatedWrites(trace, clean).length === 0
    ? leftUndone(trace, clean).map(({ text }) => ({ kind: "progress", text }))
    : [];
