// The cases that failed a drill, in a form that finds them again after the code has changed.
import type { Case, Result } from "../model.js";
import { casesAt, siteOf } from "../trace.js";

export interface FailedCase {
  id: string;
  trouble: string;
  site?: string;
  /** How many cases the trouble had at that site. */
  among: number;
  /** Whether the drill was, which can change a verdict. */
  isDeep: boolean;
}

const idOf = ({ id, steadyId = id }: Case): string => steadyId;

/** A fix may add or remove a call. The numbers in the ids have then moved, so any case of that site may be the one. */
export function casesFor({ id, trouble, site, among }: FailedCase, all: Case[]): Case[] {
  const cases = casesAt(trouble, site, all);
  const same = cases.filter((it) => cases.length === among && idOf(it) === id);
  return same.length > 0 ? same : cases;
}

/** This drill's failures, and the earlier ones that it has not put to the test. */
export function stillFailed(
  earlier: FailedCase[],
  failed: Case[],
  results: Result[],
  all: Case[],
  isDeep: boolean,
): FailedCase[] {
  const judged = new Set(results.filter(({ verdict }) => verdict.status !== "skipped").map(({ troubled }) => troubled));
  const untested = earlier.filter((it) => casesFor(it, all).some((troubled) => !judged.has(troubled)));
  const noted = failed.map((it): FailedCase => {
    const [trouble, site] = [it.trouble.name, siteOf(it)];
    return { id: idOf(it), trouble, site, among: casesAt(trouble, site, all).length, isDeep };
  });
  return [...untested.filter(({ id }) => !noted.some((it) => it.id === id)), ...noted];
}
