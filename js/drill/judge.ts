// Decides whether a run with a trouble has failed, and why.
import type { Baseline } from "./baseline.js";
import type { Cause } from "./causes.js";
import { type Fact, factsOf } from "./facts.js";
import { isRead } from "./requests.js";
import type { Run } from "./run.js";
import { type Case, hidesOutcome, meetsEvents, type Trouble } from "./troubles.js";

export interface Expectation {
  baseline: Baseline;
  /** The report's errors in the clean runs, by rule. */
  knownErrors: Set<string>;
  patienceMs: number;
}

export type Verdict =
  { status: "passed" } | { status: "skipped"; reason: string } | { status: "failed"; cause: Cause; problems: string[] };

interface Signs {
  errors: Set<string>;
  hasSurplus: boolean;
}

export const factsIn = ({ snapshots }: Run): Fact[] => snapshots.flatMap(({ world }) => factsOf(world));

export const errorsIn = ({ snapshots }: Run): Run["snapshots"][number]["findings"] =>
  snapshots.flatMap(({ findings }) => findings).filter(({ severity }) => severity === "error");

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

function causeOfFailedCall({ trouble, method = "" }: Case, run: Run, { errors, hasSurplus }: Signs): Cause {
  if (run.stoppedFor === "waiting") return "no_timeout";
  if (errors.has("ignored_retry_after")) return "ignores_retry_after";
  if (hasSurplus || errors.has("duplicate_after_lost_response")) return "blind_retry";
  const [troubled, ...later] = run.calls.slice(run.calls.findIndex((call) => call.wasTroubled));
  const retry = later.find((call) => call.method === method && call.body === troubled?.body);
  const tookEffect = hidesOutcome(trouble) && !isRead(method);
  if (tookEffect && [409, 422].includes(retry?.status ?? 0)) return "retry_refused";
  const hasLookedBack = tookEffect && later.some((call) => isRead(call.method));
  return retry || hasLookedBack ? "bad_recovery" : (NO_RETRY_CAUSES[trouble] ?? "no_retry");
}

function causeOf(troubled: Case, run: Run, signs: Signs): Cause {
  const forgery = FORGERY_CAUSES[troubled.trouble];
  if (forgery) return signs.errors.has("forgery_accepted") ? forgery : "upset_by_forgery";
  return PLAIN_CAUSES[troubled.trouble] ?? causeOfFailedCall(troubled, run, signs);
}

export function howItEnded({ stoppedFor, exit, commandMs }: Run, patienceMs: number): string | undefined {
  if (stoppedFor === "waiting") return `the client was still waiting after ${patienceMs / 1000} s`;
  if (stoppedFor === "hang") return `the command hung, and was ended after ${Math.round(commandMs / 1000)} s`;
  if (exit === 0) return undefined;
  return typeof exit === "number" ? `the command exited with ${exit}` : `the command was ended by ${exit}`;
}

/** Why this run shows nothing, if the trouble never got to the command. */
function whyUntested({ trouble }: Case, { calls, snapshots }: Run): string | undefined {
  if (!meetsEvents(trouble)) return calls.some((call) => call.wasTroubled) ? undefined : "this run never made the call";
  const disturbances = snapshots.flatMap(({ events }) => events).map(({ disturbance }) => disturbance);
  const arrived = disturbances.some(
    (it) => it?.fault === trouble && (trouble === "swapped_events" || it.attempt?.status),
  );
  return arrived ? undefined : "the consumer answered no such event; have the command wait with events.wait";
}

export function judge(troubled: Case, run: Run, { baseline, knownErrors, patienceMs }: Expectation): Verdict {
  const ending = howItEnded(run, patienceMs);
  const differences = baseline.differences(factsIn(run));
  const newErrors = errorsIn(run).filter(({ rule }) => !knownErrors.has(rule));
  const hasSurplus = differences.some(({ isSurplus }) => isSurplus);
  // What a command that stopped short has left undone is no news.
  const telling = differences.filter(({ isSurplus }) => isSurplus || !ending).map(({ text }) => text);
  const reported = newErrors.map(({ message }) => message.replace(/\. .*/s, "").replace(/^The /, "the "));
  const problems = [...new Set([...telling, ...(hasSurplus ? [] : reported), ...(ending ? [ending] : [])])];
  if (problems.length > 0) {
    const errors = new Set(newErrors.map(({ rule }) => rule));
    return { status: "failed", cause: causeOf(troubled, run, { errors, hasSurplus }), problems };
  }
  const reason = whyUntested(troubled, run);
  return reason ? { status: "skipped", reason } : { status: "passed" };
}
