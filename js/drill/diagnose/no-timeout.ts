// Tells a client that has no time-out from one whose test gave up first.
import type { Call, Diagnosis, Doubt, Mistake, Trace } from "../model.js";
import { silencedIn } from "../trace.js";

/** A client whose time-out equals the patience must get to act on it. */
const TIME_TO_ACT_MS = 2000;

/** Nothing unless the client waited for longer than the patience. */
export function neverTimedOut(mistake: Mistake, trace: Trace): Diagnosis | undefined {
  const { command, calls, endedAt, patienceMs } = trace;
  const doubts: Doubt[] = [{ kind: "own read" }];
  if (command.stoppedFor === "waiting") return { mistake, doubts };
  const call = silencedIn(calls);
  if (!call || Math.min(call.endedAt ?? Infinity, endedAt) < call.at + patienceMs + TIME_TO_ACT_MS) return undefined;
  return { mistake, seen: [`the app was still waiting after ${patienceMs / 1000} s`], doubts };
}

/** An app outlives its test, so a repeat can watch whether it ever stops waiting. */
export function whileItWaits(diagnosis: Diagnosis, { cause }: Mistake, trace: Trace): Diagnosis {
  const { app, wasWatched, calls, command, patienceMs } = trace;
  const call = silencedIn(calls);
  if (!app || wasWatched || !call || (call.endedAt ?? Infinity) <= command.endedAt) return diagnosis;
  function watchesWhile(sofar: Call[], _: number, now: number): boolean {
    const silenced = silencedIn(sofar);
    return silenced !== undefined && !silenced.endedAt && now < silenced.at + patienceMs + TIME_TO_ACT_MS;
  }
  const doubts: Doubt[] = [...(diagnosis.doubts ?? []), { kind: "late work", watchesWhile, needsDeep: true }];
  return { ...diagnosis, doubts, holdsUnderLoad: [...(diagnosis.holdsUnderLoad ?? []), cause] };
}
