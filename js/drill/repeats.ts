// Finds the calls that were repeated too fast or too often. Several workers may make the same call, and each may
// repeat it, so every limit grows with how often a clean run makes that call.
import type { Call } from "./call.js";
import type { Run } from "./run.js";
import { troubledCallsOf } from "./run-reading.js";
import { groupBy, inSeconds } from "./words.js";

/** A busy machine stretches most gaps, but it can't make one shorter than the client's pause. */
const NO_PAUSE = { withinMs: 4, repeats: 20 };

const sameCalls = (calls: Call[]): Call[][] => [...groupBy(calls, ({ method, body }) => `${method} ${body}`).values()];

/** Bodies hold ids that differ between runs, so this is the most that any one call of the method was made. */
function usualCount(method: string, cleanRuns: Run[]): number {
  const groups = cleanRuns.flatMap(({ calls }) => sameCalls(calls.filter((it) => it.method === method)));
  return Math.max(1, ...groups.map(({ length }) => length));
}

export function repeatsTooFast(run: Run, cleanRuns: Run[]): string[] {
  return sameCalls(troubledCallsOf(run)).flatMap((calls) => {
    const [{ method, at }] = calls;
    const quick = calls.slice(1).filter((call, index) => call.at - (calls[index].endedAt ?? 0) < NO_PAUSE.withinMs);
    const span = inSeconds(calls[calls.length - 1].at - at);
    const isTooFast = quick.length >= NO_PAUSE.repeats * usualCount(method, cleanRuns);
    return isTooFast ? [`${method} failed ${calls.length} times in ${span}, with no pause between`] : [];
  });
}

/** Each worker may try twice, in case it has read a new key, and so may each event that comes again. */
export function repeatsTooOften(run: Run, cleanRuns: Run[]): string[] {
  const events = run.snapshots.flatMap((it) => it.events);
  const redeliveries = events.reduce((sum, { attempts }) => sum + Math.max(attempts.length - 1, 0), 0);
  return sameCalls(troubledCallsOf(run))
    .filter(({ 0: { method }, length }) => length > 2 * (usualCount(method, cleanRuns) + redeliveries))
    .map(({ 0: { method }, length }) => `${method} got 401 ${length} times`);
}
