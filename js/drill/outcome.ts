// A whole drill as every format shows it: its results, grouped by cause and with advice, and what it left untested.
import { adviceOn, type Cause, isMissingRetry } from "./causes.js";
import type { Drilled } from "./drill.js";
import type { Result } from "./inquiry.js";
import type { Complaint } from "./judge.js";
import type { Lesson } from "./lesson.js";
import type { Run } from "./run.js";
import type { Case } from "./case.js";
import { type Trouble, TROUBLES } from "./troubles.js";
import { counted, groupBy, inSeconds, plural } from "./words.js";

export type Faulted = Pick<Case, "id" | "steadyId" | "done" | "method" | "isRead"> &
  Complaint & { run: Run; trouble?: Trouble };

/** The cases with one status and one cause. */
export interface Finding {
  status: Complaint["status"];
  cause: Cause;
  title: string;
  fix: string;
  cases: Faulted[];
}

export interface Outcome extends Drilled {
  lesson: Lesson;
  /** Failures first. */
  findings: Finding[];
  isStrict: boolean;
  wasInterrupted: boolean;
  hasPassed: boolean;
  untested: string[];
  elapsedMs: number;
}

/** The id under which a clean run that failed by chance is shown. It is not a case. */
export const CLEAN_RUN = "clean run";

const FOR_PAUSES =
  "If your code pauses for longer than the drill waited, shorten its pauses in tests, or raise --patience.";
const FOR_OWN_READS =
  "If a read is the test's own check, send the header x-partifact-observer: 1 with it, and the drill leaves it alone.";

export const isFaulted = (result: Result): result is Result & Faulted =>
  result.status === "failed" || result.status === "warning";

export const failsDrill = ({ status }: Pick<Result, "status">, isStrict: boolean): boolean =>
  status === "failed" || (isStrict && status === "warning");

function findingOf(cases: Faulted[]): Finding {
  const [{ status, cause }] = cases;
  const { title, fix, forJobs, after } = adviceOn(cause);
  const waitedMs = Math.min(...cases.map((it) => it.waitedMs ?? 0));
  const mayBeOwnRead =
    isMissingRetry(cause) || ["no_timeout", "unfollowed_cursor", "retries_revoked_key"].includes(cause);
  const advice = [
    fix,
    cases.some(({ method }) => method === "repairer.jobs.insert") && forJobs,
    cases.some((it) => it.waitedMs) && FOR_PAUSES,
    mayBeOwnRead && cases.some(({ isRead }) => isRead) && FOR_OWN_READS,
  ];
  const seen = waitedMs > 0 && after ? `No retry came within ${inSeconds(waitedMs)} of ${after}` : title;
  return { status, cause, title: seen, fix: advice.filter(Boolean).join(" "), cases };
}

const flakyCleanRun = (run: Run): Faulted => ({
  id: CLEAN_RUN,
  done: "Nothing: it was a clean run",
  status: "warning",
  cause: "flaky",
  problems: [`${run.failure}, and the next clean run passed`],
  run,
});

/** The deep troubles that this drill has no case of, and the way to each. */
function deepGaps({ allCases, deepCases, setup }: Lesson): (string | false)[] {
  const troublesIn = (cases: Case[]): Set<Trouble> => new Set(cases.map(({ trouble }) => trouble));
  const [possible, picked] = [troublesIn(allCases), troublesIn(deepCases)];
  const leftOut = [...possible].filter((trouble) => !picked.has(trouble));
  const hasSupplier = [...possible].some((trouble) => TROUBLES[trouble].needs === "autopilot");
  return [
    !setup.app && "crashes (they need --app)",
    setup.side === "repairer" &&
      !hasSupplier &&
      "a difficult supplier (it needs an order, and the autopilot as the supplier)",
    leftOut.length > 0 && `${new Intl.ListFormat("en-GB").format(leftOut)} (see --only)`,
  ];
}

function untestedIn(results: Result[], lesson: Lesson): string[] {
  const { cases, events, expectation, runs, setup } = lesson;
  const tried = new Set(results.filter(({ status }) => status !== "skipped").map(({ id }) => id));
  const notRun = cases.filter(({ id }) => !tried.has(id)).length;
  const { unsteadyKinds } = expectation.baseline;
  const gaps = [
    notRun > 0 && `${notRun} of the ${counted(cases.length, "case")}${setup.isDeep ? " that --deep picks" : ""}`,
    events === 0 && "webhooks (no consumer got an event)",
    runs[0].otherCalls.length > 0 && `the ${setup.side === "repairer" ? "supplier" : "repairer"}'s calls (see --as)`,
    unsteadyKinds.length > 0 && `the world's ${unsteadyKinds.map(plural).join(" and ")} (they vary between clean runs)`,
    ...(setup.isDeep ? deepGaps(lesson) : []),
    "code that this test doesn't reach",
  ];
  const rest = "two troubles at once, or any state of yours that the test doesn't assert on.";
  const more = counted(lesson.deepCases.length - cases.length, "more case");
  return [
    `Not tested: ${gaps.filter(Boolean).join(", ")}.`,
    setup.isDeep ? `Nor ${rest}` : `Nor outages, crashes, races or a difficult supplier (--deep runs ${more}), ${rest}`,
  ];
}

export function outcomeOf(drilled: Drilled, lesson: Lesson, isStrict: boolean, elapsedMs: number): Outcome {
  const faulted = [...drilled.results.filter(isFaulted), ...lesson.flakyRuns.slice(0, 1).map(flakyCleanRun)];
  const findings = [...groupBy(faulted, ({ status, cause }) => `${status} ${cause}`).values()]
    .map(findingOf)
    .toSorted((a, b) => a.status.localeCompare(b.status));
  const wasInterrupted = lesson.setup.signal.aborted;
  const hasPassed = !wasInterrupted && !drilled.breakdown && !findings.some((it) => failsDrill(it, isStrict));
  const untested = untestedIn(drilled.results, lesson);
  return { ...drilled, lesson, findings, isStrict, wasInterrupted, hasPassed, untested, elapsedMs };
}

/** The flags that run a case alone. Nothing for a clean run. */
export const flagsFor = ({ id, steadyId = id, trouble }: Faulted): string | undefined =>
  trouble && `${TROUBLES[trouble].deep ? "--deep " : ""}--only ${steadyId}`;

/** The ids of its cases, which a clean run is not among. */
export const caseIdsOf = ({ cases }: Finding): string[] => cases.map(({ id }) => id).filter((id) => id !== CLEAN_RUN);

/** How the command failed in a case that passed, where giving up is right or the right outcome has changed. */
export const excusedFailureOf = ({ status, run }: Result): string | undefined =>
  status === "passed" ? run?.failure : undefined;

/** Such as `4 cases`. */
export function extentOf(finding: Finding): string {
  const { length } = caseIdsOf(finding);
  return [length > 0 && counted(length, "case"), length < finding.cases.length && "a clean run"]
    .filter(Boolean)
    .join(" and ");
}

/** Such as `65 cases: 61 passed, 4 failed from 1 cause.` */
export function tallyOf({ results, findings }: Outcome): string {
  const count = (status: Result["status"]): number => results.filter((result) => result.status === status).length;
  const causes = findings.filter(({ status }) => status === "failed").length;
  const counts = [
    `${count("passed")} passed`,
    `${count("failed")} failed${causes > 0 ? ` from ${counted(causes, "cause")}` : ""}`,
    count("warning") > 0 && `${count("warning")} with a warning`,
    count("skipped") > 0 && `${count("skipped")} skipped`,
  ];
  return `${counted(results.length, "case")}: ${counts.filter(Boolean).join(", ")}.`;
}

/** Why it ended early, unless the user asked for that. */
export function earlyEndOf({ wasInterrupted, breakdown }: Outcome): string | undefined {
  if (wasInterrupted) return "The drill was interrupted. This is what it had found.";
  return (
    breakdown &&
    `The drill stopped, since the command no longer passes. Did a case leave state behind? ${breakdown.failure}`
  );
}
