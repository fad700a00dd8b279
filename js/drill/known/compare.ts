// Sets a drill's findings against those that are known.
import type { Case, Finding, KnownFinding, Result } from "../model.js";
import type { Plan } from "../plan/plan.js";
import { casesAt, siteOf } from "../trace.js";
import { groupBy } from "../words.js";
import { keyOfKnown, siteOfKnown } from "./gate.js";

/** An `unchecked` one wasn't seen, but neither have all of its cases run and passed. */
export const STANDINGS = ["new", "known", "fixed", "unchecked"] as const;
export type Standing = (typeof STANDINGS)[number];

export interface Compared {
  standing: Standing;
  /** As `--accept` would write it. */
  finding: KnownFinding;
  /** The ids of the cases that show it. */
  cases: string[];
}

/** Where a finding was seen. A clean run is no case. */
export interface Sighting {
  finding: Finding;
  troubled?: Case;
}

export interface Outcome {
  sightings: Sighting[];
  results: Result[];
  plan: Plan;
  /** Whether the clean runs would have shown this cause. */
  showsInCleanRuns(cause: string): boolean;
}

/** It stands among a finding's troubles if a run with none has shown it. */
export const CLEAN_RUN = "clean run";

/** Whether the cases of one trouble at a finding's site ran and passed. Of a deep trouble, its usual ones will do. */
function hasPassedUnder(trouble: string, finding: KnownFinding, { plan, results, showsInCleanRuns }: Outcome): boolean {
  if (trouble === CLEAN_RUN) return showsInCleanRuns(finding.cause);
  const among = (cases: Case[]): Case[] => casesAt(trouble, siteOfKnown(finding), cases);
  const usual = among(plan.deep);
  const needed = usual.length > 0 ? usual : among(plan.all);
  const statuses = new Map(results.map(({ troubled, verdict }) => [troubled, verdict.status]));
  return needed.length > 0 && [...needed, ...among([...statuses.keys()])].every((it) => statuses.get(it) === "passed");
}

/** An entry that a person wrote may name none. It could then be any that strikes at its site. */
const troublesOf = (finding: KnownFinding, { deep }: Plan): string[] =>
  finding.troubles?.length
    ? finding.troubles
    : deep.filter((it) => siteOf(it) === siteOfKnown(finding)).map(({ trouble }) => trouble.name);

export function compare(known: KnownFinding[], outcome: Outcome): Compared[] {
  const seen = groupBy(outcome.sightings, ({ finding }) => finding.key);
  const isOpen = (finding: KnownFinding) => (trouble: string) => !hasPassedUnder(trouble, finding, outcome);

  function present(standing: Standing, finding: KnownFinding, sightings: Sighting[]): Compared {
    const now = sightings.map(({ troubled }) => troubled?.trouble.name ?? CLEAN_RUN);
    const troubles = [...new Set([...(finding.troubles ?? []).filter(isOpen(finding)), ...now])].toSorted();
    return {
      standing,
      finding: { ...finding, troubles },
      cases: sightings.flatMap(({ troubled }) => troubled?.id ?? []),
    };
  }

  const ofKnown = known.map((finding): Compared => {
    const sightings = seen.get(keyOfKnown(finding));
    if (sightings) return present("known", finding, sightings);
    const troubles = troublesOf(finding, outcome.plan);
    return {
      standing: troubles.length > 0 && !troubles.some(isOpen(finding)) ? "fixed" : "unchecked",
      finding,
      cases: [],
    };
  });
  const ofNew = [...seen].flatMap(([key, sightings]) => {
    const [{ finding, troubled }] = sightings;
    const entry = {
      cause: finding.cause,
      method: troubled?.method,
      event_type: troubled?.eventType,
      troubles: [],
      reason: "",
    };
    return known.some((it) => keyOfKnown(it) === key) ? [] : present("new", entry, sightings);
  });
  return [...ofKnown, ...ofNew].toSorted((a, b) => (keyOfKnown(a.finding) < keyOfKnown(b.finding) ? -1 : 1));
}
