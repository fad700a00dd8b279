// Decides what one run with a trouble shows. A failure is only a suspicion until `inquiry.ts` has proved it.
import type { Schemas } from "../types.js";
import type { Baseline } from "./baseline.js";
import type { Call } from "./call.js";
import { type Case, meetsCalls } from "./case.js";
import type { Cause } from "./causes.js";
import { diagnose } from "./diagnosis.js";
import { type Fact, factsOf } from "./facts.js";
import { leftUndone, markedSupplierIn } from "./progress.js";
import { repeatsTooFast, repeatsTooOften } from "./repeats.js";
import type { Run } from "./run.js";
import { allCallsOf, eventsMetBy, findingsIn, troubledCallsOf } from "./run-reading.js";
import type { Snapshot } from "./snapshot.js";
import { isFault, TROUBLES } from "./troubles.js";

export interface Expectation {
  baseline: Baseline;
  /** The report's errors in the clean runs, by rule. */
  knownErrors: Set<string>;
  cleanRuns: Run[];
}

export interface Complaint {
  /** A warning is for what may be right, or could not be shown. */
  status: "failed" | "warning";
  cause: Cause;
  problems: string[];
  /** How long the command went on with no retry, if that was long enough to have been a pause. */
  waitedMs?: number;
}

export type Verdict = { status: "passed" } | { status: "skipped"; reason: string } | Complaint;

type Judge = (troubled: Case, run: Run, expectation: Expectation) => Complaint | undefined;

export function factsIn({ snapshots, calls, otherCalls }: Run): Fact[] {
  const requests = [...calls, ...otherCalls].map(({ body }) => body);
  return snapshots.flatMap(({ world }) => factsOf(world, requests));
}

export const errorsIn = (run: Run): Snapshot["findings"] => findingsIn(run).filter((it) => it.severity === "error");

const firstSentence = ({ message }: Schemas["Finding"]): string =>
  message.replace(/\. .*/s, "").replace(/^The /, "the ");

const newErrorsIn = (run: Run, { knownErrors }: Expectation): Snapshot["findings"] =>
  errorsIn(run).filter(({ rule }) => !knownErrors.has(rule));

function hasExtraWrite(run: Run, { cleanRuns }: Expectation): boolean {
  const isUsual = ({ method, nth }: Call): boolean =>
    cleanRuns.some(({ calls }) => calls.some((clean) => clean.method === method && clean.nth === nth));
  return allCallsOf(run).some((call) => !call.isRead && !isUsual(call));
}

/** The failed tries of an outage don't count, and nor does what a flow that gave up had yet to take back. */
function hasExtraSuccess(run: Run, { cleanRuns }: Expectation): boolean {
  const successes = (of: Run, method: string): number =>
    allCallsOf(of).filter((call) => call.method === method && call.status === 200).length;
  const writes = new Set(allCallsOf(run).flatMap(({ isRead, method }) => (isRead ? [] : [method])));
  return [...writes].some((method) => cleanRuns.every((clean) => successes(run, method) > successes(clean, method)));
}

const warning = (cause: Cause, problems: (string | undefined)[]): Complaint | undefined => {
  const seen = problems.filter((it) => it !== undefined);
  return seen.length > 0 ? { status: "warning", cause, problems: seen } : undefined;
};

/** The command must pass, and the world and the report must end as in a clean run. */
const strictly: Judge = (troubled, run, expectation) => {
  const differences = expectation.baseline.differences(factsIn(run));
  const newErrors = newErrorsIn(run, expectation);
  const wroteTwice = differences.some(({ surplus }) => surplus > 0) && hasExtraWrite(run, expectation);
  // What a command that stopped short has left undone is no news.
  const telling = differences.filter(({ surplus }) => !run.failure || (wroteTwice && surplus > 0));
  const { downtime } = run;
  const seen = [
    downtime?.failure ? `after the crash, the app ${downtime.failure}` : [],
    downtime && run.failure && !wroteTwice ? leftUndone(run, expectation.cleanRuns) : [],
    telling.map(({ text }) => text),
    wroteTwice ? [] : newErrors.map(firstSentence),
    run.failure ?? [],
  ];
  const problems = [...new Set(seen.flat())];
  if (problems.length === 0) return undefined;
  const errors = new Set(newErrors.map(({ rule }) => rule));
  const signs = { errors, wroteTwice, isWorldRight: differences.length === 0 };
  return { status: "failed", problems, ...diagnose(troubled, run, signs) };
};

/** The command may fail and leave work undone. It must not repeat too fast, too long, or what took effect. */
const allowingToGiveUp: Judge = ({ trouble }, run, expectation) => {
  const { mistake, twice } = TROUBLES[trouble];
  const excess = (trouble === "revoked_key" ? repeatsTooOften : repeatsTooFast)(run, expectation.cleanRuns);
  if (excess.length > 0) return { status: "failed", cause: mistake.cause, problems: excess };
  const doubles = expectation.baseline.differences(factsIn(run)).filter(({ isDouble }) => isDouble);
  if (twice && doubles.length > 0 && hasExtraSuccess(run, expectation))
    return { status: "failed", cause: twice.cause, problems: doubles.map(({ text }) => text) };
  const haste = findingsIn(run).filter(({ rule }) => rule === "retried_without_pause");
  return warning("app_exits", [run.appFailure]) ?? warning("short_pause", haste.map(firstSentence));
};

function afterDeed(who: string, { trouble }: Case, left: string[]): string[] {
  return left.map((text, index) => (index === 0 ? `${who} ${TROUBLES[trouble].did}, and ${text}` : text));
}

/** The right outcome has changed, so the test's own assertions prove nothing. Each job must get as far as before. */
const byProgress: Judge = (troubled, run, { cleanRuns }) => {
  const left = afterDeed(markedSupplierIn(run) ?? "The suppliers", troubled, leftUndone(run, cleanRuns));
  return warning(TROUBLES[troubled.trouble].mistake.cause, left) ?? warning("app_exits", [run.appFailure]);
};

/** Correct code may have no way to finish under these, so what would be a failure is a warning. */
const leniently: Judge = (troubled, run, expectation) => {
  const { mistake, did } = TROUBLES[troubled.trouble];
  const { cleanRuns } = expectation;
  if (did) {
    // A body in UTF-16 has a zero beside each letter.
    const request = troubledCallsOf(run)[0].body.replaceAll("\0", "").toLowerCase();
    const isLost = (orderId: string): boolean => request.includes(orderId);
    const left = afterDeed("The repairer", troubled, leftUndone(run, cleanRuns, isLost));
    return warning(mistake.cause, [...left, ...newErrorsIn(run, expectation).map(firstSentence), run.failure]);
  }
  const problems = strictly(troubled, run, expectation)?.problems;
  return problems && warning(mistake.cause, [...(run.failure ? leftUndone(run, cleanRuns) : []), ...problems]);
};

/** The world is meant to differ, so only the command can tell. */
const byTheCommand: Judge = ({ trouble }, run, { cleanRuns }) =>
  run.failure ? warning(TROUBLES[trouble].mistake.cause, [...leftUndone(run, cleanRuns), run.failure]) : undefined;

const JUDGES = {
  warning: leniently,
  "by the command": byTheCommand,
  "by progress": byProgress,
  "giving up": allowingToGiveUp,
};

/** Why this run shows nothing, if the trouble never got to the command. */
function whyUntested(troubled: Case, run: Run): string | undefined {
  const { trouble, place } = troubled;
  const met = troubledCallsOf(run);
  const noEvent = "the consumer answered no such event; have the command wait with events.wait";
  if (place === "prices") return undefined;
  if (!isFault(trouble) && !meetsCalls(troubled)) return run.downtime ? undefined : noEvent;
  if (meetsCalls(troubled) && met.length > 0) return met.length < 2 ? TROUBLES[trouble].needsSecondCall : undefined;
  if (meetsCalls(troubled) && place !== "records") return "this run never made the call";
  const hasArrived = ({ disturbance, attempts }: Schemas["Event"]): boolean =>
    ["swapped_events", "lost_event"].includes(trouble) || Boolean((disturbance?.attempt ?? attempts[0])?.status);
  return eventsMetBy(trouble, run).some(hasArrived) ? undefined : noEvent;
}

export function judge(troubled: Case, run: Run, expectation: Expectation): Verdict {
  if (run.downtime?.hasSurvived)
    return { status: "skipped", reason: "the app still listened after SIGKILL, as one in a container does" };
  const { judged } = TROUBLES[troubled.trouble];
  const reason = whyUntested(troubled, run);
  // A strict case that goes wrong before its trouble is told so. The others would be blamed for it.
  const complaint = judged && reason ? undefined : (judged ? JUDGES[judged] : strictly)(troubled, run, expectation);
  return complaint ?? (reason ? { status: "skipped", reason } : { status: "passed" });
}
