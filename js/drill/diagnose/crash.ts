// Explains a run in which the drill killed the app.
import { isWorldRight, repeatedWrites } from "../checks/same-world.js";
import type { Call, Doubt, Explanation, Mistake } from "../model.js";
import { failureOf, ownCalls } from "../trace.js";
import { endsWrong } from "./explain.js";
import { asLateRetry, FOR_PAUSES, lateWork, unfinished, waitedAfter } from "./late-work.js";
import { mistake } from "./mistakes.js";

/** A write this soon after the test's end may be for other work, which was under way and never lost. */
const UNDER_WAY_MS = 300;

const writeFrom = (start: number, calls: Call[]): Call | undefined =>
  ownCalls({ calls }).find(({ phase, isRead, at }) => phase !== "test" && !isRead && at >= start);

/** It shows that the app has taken its work up again. */
const lateWriteIn = (calls: Call[], commandEndedAt: number): Call | undefined =>
  writeFrom(commandEndedAt + UNDER_WAY_MS, calls);

export const crash =
  (lostWork: Mistake, repeatedWork: Mistake): Explanation =>
  (evidence) => {
    const { trace, clean } = evidence;
    const { downtime } = trace;
    if (downtime?.failure) return { mistake: mistake("no_restart") };
    if (repeatedWrites(trace, clean).length > 0) return { mistake: repeatedWork };
    if (!downtime || !endsWrong(evidence)) return undefined;
    if (!failureOf(trace)) return { mistake: lostWork, doubts: unfinished(trace) };

    const doubts: Doubt[] = [{ kind: "slow restart" }];
    const isRight = isWorldRight(trace, clean);
    const late = isRight ? writeFrom(0, trace.calls) : lateWriteIn(trace.calls, trace.command.endedAt);
    if (isRight && downtime.resent.length > 0) {
      // It was the drill that sent the request again, and the world has come to no harm.
      const seen = [`the crash cut off ${downtime.resent.join(" and ")}, and the drill sent that again`];
      return { mistake: mistake("request_cut_off"), severity: "warning", seen, doubts };
    }
    if (late) return { ...asLateRetry(late, trace), doubts };
    const hasWaited = !isRight && waitedAfter(downtime.backAt, trace);
    const watch = lateWork(trace, {
      patienceFrom: hasWaited ? () => downtime.backAt : undefined,
      awaited: lateWriteIn,
    });
    return { mistake: lostWork, tip: hasWaited ? FOR_PAUSES : undefined, doubts: [...doubts, ...watch] };
  };
