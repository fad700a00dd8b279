// Explains a run in which a call failed, by what the client did next.
import { isWorldRight, repeatedWrites } from "../checks/same-world.js";
import type { Call, Diagnosis, Evidence, Explanation, Mistake } from "../model.js";
import { callsAfter, duringTest, failureOf, hungWithAllAnswers, tookEffect, troubledCalls } from "../trace.js";
import { changesIn, isCalledMoreOften, isUnlikeClean } from "./changed-retry.js";
import { breaksRule, endsWrong } from "./explain.js";
import { unfinished } from "./late-work.js";
import { failedCallIn, missingRetry, type Unretried } from "./missing-retry.js";
import { mistake } from "./mistakes.js";
import { neverTimedOut, whileItWaits } from "./no-timeout.js";
import { isOthersRead, refusalOver } from "./refusal.js";

/** What it shows when a client gets a failed call wrong in one of these ways. */
export interface Mistakes {
  /** No retry: after the first troubled call, and after the second if the trouble meets two. */
  unretried: Unretried[];
  /** A retry before Retry-After is over. */
  tooSoon?: Mistake;
  /** Waiting for ever. */
  endlessWait?: Mistake;
  /** The write again, right after the read that should have found it has failed. */
  rewrite?: Mistake;
}

const isRefused = ({ status = 0 }: Call): boolean => status >= 400 && status < 500;

function changedRetry(failed: Call, later: Call[], { trace, clean }: Evidence): Diagnosis | undefined {
  // A call that has lost its key may be of neither side.
  const keyless = trace.calls.filter(({ isOwn, status, at }) => !isOwn && status === 401 && at >= failed.at);
  const again = [...later, ...keyless].filter(({ method }) => method === failed.method);
  const [retry] = again;
  if (!retry || again.some((it) => changesIn(it, failed).length === 0)) return undefined;
  // After a write that took effect, a correct client sends only what is still missing.
  const isRetry = tookEffect(failed)
    ? isRefused(retry) && isUnlikeClean(retry, clean)
    : isUnlikeClean(retry, clean) || isCalledMoreOften(retry, trace, clean);
  if (!isRetry) return undefined;
  const changes = changesIn(retry, failed).join(" and ");
  const seen = `the retry of ${retry.method} ${changes}${retry.status ? `, and got ${retry.status}` : ""}`;
  return { mistake: mistake("retry_differs"), seen: [seen], calls: [retry] };
}

function afterFailure(failed: Call, unretried: Unretried, evidence: Evidence): Diagnosis {
  const { trace, clean } = evidence;
  const refusal = refusalOver(failed, trace);
  const later = callsAfter(failed, trace).filter((call) => !isOthersRead(call, refusal));
  const changed = changedRetry(failed, later, evidence);
  if (changed) return changed;
  const isRetry = (call: Call): boolean => call.method === failed.method && changesIn(call, failed).length === 0;
  const anyRetry = later.find(isRetry);
  if (tookEffect(failed) && anyRetry && [409, 422].includes(anyRetry.status ?? 0))
    return { mistake: mistake("retry_refused"), calls: [anyRetry] };

  // What came after a test had given up can't be why it failed.
  const inTime = failureOf(trace) ? duringTest(later) : later;
  const retry = inTime.find(isRetry);
  const lookBack = tookEffect(failed) ? inTime.find(({ isRead }) => isRead) : undefined;
  const next = retry ?? lookBack;
  if (next && hungWithAllAnswers(trace) && isWorldRight(trace, clean))
    return { mistake: mistake("never_exits"), calls: [next] };
  const wentOn = trace.command.stoppedFor === "hang" ? retry : next;
  if (wentOn) return { mistake: mistake("bad_recovery"), calls: [wentOn], doubts: unfinished(trace) };
  return missingRetry(unretried, failed, trace);
}

export const failedCall =
  ({
    unretried,
    tooSoon = mistake("ignores_retry_after"),
    endlessWait = mistake("no_timeout"),
    rewrite,
  }: Mistakes): Explanation =>
  (evidence) => {
    const { trace, clean } = evidence;
    const [troubled, failed] = [troubledCalls(trace), failedCallIn(trace.calls)];
    if (!failed) return undefined;
    const endless = neverTimedOut(endlessWait, trace);
    if (endless) return endless;
    if (breaksRule("ignored_retry_after")(evidence)) return { mistake: tooSoon };

    const wroteTwice = repeatedWrites(trace, clean).length > 0 || breaksRule("duplicate_after_lost_response")(evidence);
    const [first, second] = troubled;
    const next =
      second && callsAfter(second, trace).find(({ method }) => [first.method, second.method].includes(method));
    if (rewrite && next?.method === first.method && (wroteTwice || isRefused(next)))
      return { mistake: rewrite, calls: [next] };
    if (wroteTwice) return { mistake: mistake("blind_retry") };
    if (!endsWrong(evidence)) return undefined;
    const missing = unretried[Math.min(troubled.indexOf(failed), unretried.length - 1)];
    return whileItWaits(afterFailure(failed, missing, evidence), endlessWait, trace);
  };
