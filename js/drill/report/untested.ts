// What a drill has not tested, in two sentences.
import type { Case, Expectation, Result, Settings } from "../model.js";
import type { Plan } from "../plan/plan.js";
import { counted, plural } from "../words.js";

/** The deep troubles that this drill has no case of, and the way to each. */
function deepGaps({ all, deep }: Plan, { startsApp, side }: Settings): (string | false)[] {
  const namesIn = (cases: Case[]): Set<string> => new Set(cases.map(({ trouble }) => trouble.name));
  const picked = namesIn(deep);
  const leftOut = [...namesIn(all)].filter((name) => !picked.has(name));
  return [
    !startsApp && "crashes and recovery (they need --app)",
    side === "repairer" &&
      !all.some(({ trouble }) => trouble.needs === "autopilot") &&
      "a difficult supplier (it needs an order, and the autopilot as the supplier)",
    leftOut.length > 0 && `${new Intl.ListFormat("en-GB").format(leftOut)} (see --only)`,
  ];
}

export function untestedIn(results: Result[], plan: Plan, clean: Expectation, settings: Settings): string[] {
  const { isDeep, side } = settings;
  const [{ events, calls }] = clean.traces;
  const tried = new Set(results.filter(({ verdict }) => verdict.status !== "skipped").map(({ troubled }) => troubled));
  const notRun = plan.usual.filter((it) => !tried.has(it)).length;
  const { unsteadyKinds } = clean.baseline;
  const gaps = [
    notRun > 0 && `${notRun} of the ${counted(plan.usual.length, "case")}${isDeep ? " that --deep picks" : ""}`,
    events.length === 0 && "webhooks (no consumer got an event)",
    calls.some(({ isOwn }) => !isOwn) && `the ${side === "repairer" ? "supplier" : "repairer"}'s calls (see --as)`,
    unsteadyKinds.length > 0 && `the world's ${unsteadyKinds.map(plural).join(" and ")} (they vary between clean runs)`,
    ...(isDeep ? deepGaps(plan, settings) : []),
    "code that this test doesn't reach",
  ];
  const own = settings.hasCheck
    ? "neither the test nor the check asserts on"
    : "the test doesn't assert on (see --check)";
  const rest = `two troubles at once, or any state of yours that ${own}.`;
  const more = counted(plan.deep.length - plan.usual.length, "more case");
  return [
    `Not tested: ${gaps.filter(Boolean).join(", ")}.`,
    isDeep ? `Nor ${rest}` : `Nor outages, crashes, races or a difficult supplier (--deep runs ${more}), ${rest}`,
  ];
}
