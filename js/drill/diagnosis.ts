// Puts a run that went wrong down to a cause.
import { mayFollow } from "./call.js";
import type { Case } from "./case.js";
import type { Downtime } from "./crash.js";
import type { Complaint } from "./judge.js";
import type { Run } from "./run.js";
import { eventsMetBy } from "./run-reading.js";
import { isFault, type Trouble, TROUBLES } from "./troubles.js";

type Diagnosis = Partial<Complaint> & Pick<Complaint, "cause">;

export interface Signs {
  /** The report's new errors, by rule. */
  errors: Set<string>;
  /** Whether the world has too much of something, after more writes than a clean run makes. */
  wroteTwice: boolean;
  isWorldRight: boolean;
}

/** A command that fails sooner than this after a call has failed with it, and was not waiting to retry. */
const PAUSE_MS = 2000;

const FORGERIES = new Set<Trouble>(["tampered_event", "unsigned_event", "stale_event"]);

function waitedSince(at: number, run: Run): Pick<Complaint, "waitedMs"> {
  const waitedMs = run.endedAt - at;
  return run.failure && waitedMs >= PAUSE_MS ? { waitedMs } : {};
}

function diagnoseCall({ trouble }: Case, run: Run, { errors, wroteTwice }: Signs): Diagnosis {
  const met = run.calls.filter((call) => call.trouble);
  const [first, failed] = [met[0], met.at(-1)];
  const { like, needsSecondCall } = TROUBLES[trouble];
  // If its second call never came, the run met only the simpler trouble.
  const row = TROUBLES[needsSecondCall && met.length < 2 ? (like as Trouble) : trouble];
  const later = failed ? run.calls.slice(run.calls.indexOf(failed) + 1).filter((call) => mayFollow(failed, call)) : [];
  const next = later.find(({ method }) => method === first.method || method === failed?.method);

  if (run.stoppedFor === "waiting") return { cause: "no_timeout" };
  if (errors.has("ignored_retry_after"))
    return { cause: like === "rate_limit" ? row.mistake.cause : "ignores_retry_after" };
  if (row.twice && next?.method === first?.method) return { cause: row.twice.cause };
  if (wroteTwice || errors.has("duplicate_after_lost_response")) return { cause: "blind_retry" };
  if (!failed) return { cause: "unsteady" };
  const retry = later.find((call) => call.method === failed.method && call.body === failed.body);
  const tookEffect = row.hidesOutcome && !failed.isRead;
  if (tookEffect && [409, 422].includes(retry?.status ?? 0)) return { cause: "retry_refused" };
  const hasLookedBack = tookEffect && later.some((call) => call.isRead);
  const wasCutShort = run.stoppedFor === "hang";
  if (retry || (hasLookedBack && !wasCutShort)) return { cause: "bad_recovery" };
  return {
    cause: row.mistake.cause,
    ...waitedSince(failed.endedAt ?? Infinity, run),
    ...(wasCutShort && { status: "warning" }),
  };
}

function diagnoseForgery({ trouble }: Case, run: Run, { errors, isWorldRight }: Signs): Diagnosis {
  if (!errors.has("forgery_accepted")) return { cause: "upset_by_forgery" };
  const statuses = eventsMetBy(trouble, run).map(({ disturbance }) => disturbance?.attempt?.status ?? Infinity);
  // A 202 promises only to look at the event later.
  const mayHaveDiscarded = !run.failure && isWorldRight && statuses.every((status) => status === 202 || status >= 300);
  return mayHaveDiscarded ? { cause: "queues_forgery", status: "warning" } : { cause: TROUBLES[trouble].mistake.cause };
}

function diagnoseCrash({ trouble }: Case, run: Run, downtime: Downtime, signs: Signs): Diagnosis {
  const { mistake, twice } = TROUBLES[trouble];
  if (downtime.failure) return { cause: "no_restart" };
  if (twice && signs.wroteTwice) return { cause: twice.cause };
  if (signs.isWorldRight && downtime.resent.length > 0) return { cause: "request_cut_off" };
  return { cause: mistake.cause, ...(!signs.isWorldRight && waitedSince(downtime.backAt, run)) };
}

export function diagnose(troubled: Case, run: Run, signs: Signs): Diagnosis {
  const { trouble, place } = troubled;
  const { mistake } = TROUBLES[trouble];
  if (!isFault(trouble))
    return run.downtime ? diagnoseCrash(troubled, run, run.downtime, signs) : { cause: "unsteady" };
  if (FORGERIES.has(trouble)) return diagnoseForgery(troubled, run, signs);
  const failsCall = place === "call" && mistake.after !== undefined;
  return failsCall ? diagnoseCall(troubled, run, signs) : { cause: mistake.cause };
}
