// Decides what one run with a trouble shows. A failure is only a suspicion until `inquiry.ts` has proved it.
import type { Baseline } from "./baseline.js";
import { type Call, mayFollow } from "./call.js";
import type { Cause } from "./causes.js";
import { type Fact, factsOf } from "./facts.js";
import type { Run } from "./run.js";
import type { Snapshot } from "./snapshot.js";
import { type Case, hidesOutcome, meetsEvents, type Trouble } from "./troubles.js";

export interface Expectation {
  baseline: Baseline;
  /** The report's errors in the clean runs, by rule. */
  knownErrors: Set<string>;
  cleanCalls: Call[];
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

type Diagnosis = Partial<Complaint> & Pick<Complaint, "cause">;

interface Signs {
  /** The report's new errors, by rule. */
  errors: Set<string>;
  /** Whether the world has too much of something, after more writes than a clean run makes. */
  wroteTwice: boolean;
  /** Whether the command passed, and left the world as it should be. */
  endedWell: boolean;
}

/** A command that fails sooner than this after a call has failed with it, and was not waiting to retry. */
const PAUSE_MS = 2000;

export function factsIn({ snapshots, calls, otherCalls }: Run): Fact[] {
  const requests = [...calls, ...otherCalls].map(({ body }) => body);
  return snapshots.flatMap(({ world }) => factsOf(world, requests));
}

export const errorsIn = ({ snapshots }: Run): Snapshot["findings"] =>
  snapshots.flatMap(({ findings }) => findings).filter(({ severity }) => severity === "error");

const disturbancesIn = (
  { snapshots }: Run,
  trouble: Trouble,
): NonNullable<Snapshot["events"][number]["disturbance"]>[] =>
  snapshots.flatMap(({ events }) => events).flatMap(({ disturbance: it }) => (it?.fault === trouble ? [it] : []));

const PLAIN_CAUSES: Partial<Record<Trouble, Cause>> = {
  small_pages: "unfollowed_cursor",
  unknown_fields: "strict_parsing",
  duplicate_event: "no_deduplication",
  swapped_events: "trusts_event_order",
  unknown_event: "unknown_event_type",
};

const FORGERY_CAUSES: Partial<Record<Trouble, Cause>> = {
  tampered_event: "accepts_tampered",
  unsigned_event: "accepts_unsigned",
  stale_event: "accepts_stale",
};

const NO_RETRY_CAUSES: Partial<Record<Trouble, Cause>> = {
  rate_limit: "no_retry_when_limited",
  dropped_request: "no_retry_when_dropped",
  dropped_response: "no_retry_when_dropped",
  malformed: "no_retry_when_cut_off",
  no_answer: "no_retry_after_timeout",
};

function diagnoseCall({ trouble }: Case, run: Run, { errors, wroteTwice }: Signs): Diagnosis {
  if (run.stoppedFor === "waiting") return { cause: "no_timeout" };
  if (errors.has("ignored_retry_after")) return { cause: "ignores_retry_after" };
  if (wroteTwice || errors.has("duplicate_after_lost_response")) return { cause: "blind_retry" };
  const index = run.calls.findIndex((call) => call.trouble);
  if (index < 0) return { cause: "unsteady" };
  const { method, body, isRead, endedAt = Infinity } = run.calls[index];
  const later = run.calls.slice(index + 1).filter((call) => mayFollow(run.calls[index], call));
  const retry = later.find((call) => call.method === method && call.body === body);
  const tookEffect = hidesOutcome(trouble) && !isRead;
  if (tookEffect && [409, 422].includes(retry?.status ?? 0)) return { cause: "retry_refused" };
  const hasLookedBack = tookEffect && later.some((call) => call.isRead);
  const wasCutShort = run.stoppedFor === "hang";
  if (retry || (hasLookedBack && !wasCutShort)) return { cause: "bad_recovery" };
  const waitedMs = run.endedAt - endedAt;
  return {
    cause: NO_RETRY_CAUSES[trouble] ?? "no_retry",
    ...(run.failure && waitedMs >= PAUSE_MS && { waitedMs }),
    ...(wasCutShort && { status: "warning" }),
  };
}

function diagnose(troubled: Case, run: Run, signs: Signs): Diagnosis {
  const { trouble } = troubled;
  const [plain, forgery] = [PLAIN_CAUSES[trouble], FORGERY_CAUSES[trouble]];
  if (plain) return { cause: plain };
  if (!forgery) return diagnoseCall(troubled, run, signs);
  if (!signs.errors.has("forgery_accepted")) return { cause: "upset_by_forgery" };
  const statuses = disturbancesIn(run, trouble).map(({ attempt }) => attempt?.status ?? Infinity);
  // A 202 promises only to look at the event later.
  const mayHaveDiscarded = signs.endedWell && statuses.every((status) => status === 202 || status >= 300);
  return mayHaveDiscarded ? { cause: "queues_forgery", status: "warning" } : { cause: forgery };
}

/** Why this run shows nothing, if the trouble never got to the command. */
function whyUntested({ trouble }: Case, run: Run): string | undefined {
  if (!meetsEvents(trouble)) return run.calls.some((call) => call.trouble) ? undefined : "this run never made the call";
  const arrived = disturbancesIn(run, trouble).some((it) => trouble === "swapped_events" || it.attempt?.status);
  return arrived ? undefined : "the consumer answered no such event; have the command wait with events.wait";
}

export function judge(troubled: Case, run: Run, { baseline, knownErrors, cleanCalls }: Expectation): Verdict {
  const differences = baseline.differences(factsIn(run));
  const newErrors = errorsIn(run).filter(({ rule }) => !knownErrors.has(rule));
  const isExtraWrite = ({ isRead, method, nth }: Call): boolean =>
    !isRead && !cleanCalls.some((clean) => clean.method === method && clean.nth === nth);
  const wroteTwice =
    differences.some(({ surplus }) => surplus > 0) && [...run.calls, ...run.lateCalls].some(isExtraWrite);
  // What a command that stopped short has left undone is no news.
  const telling = differences.filter(({ surplus }) => !run.failure || (wroteTwice && surplus > 0));
  const reported = newErrors.map(({ message }) => message.replace(/\. .*/s, "").replace(/^The /, "the "));
  const seen = [...telling.map(({ text }) => text), ...(wroteTwice ? [] : reported), run.failure ?? []];
  const problems = [...new Set(seen.flat())];
  if (problems.length > 0) {
    const errors = new Set(newErrors.map(({ rule }) => rule));
    const endedWell = !run.failure && differences.length === 0;
    return { status: "failed", problems, ...diagnose(troubled, run, { errors, wroteTwice, endedWell }) };
  }
  const reason = whyUntested(troubled, run);
  return reason ? { status: "skipped", reason } : { status: "passed" };
}
