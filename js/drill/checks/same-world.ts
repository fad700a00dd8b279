// The world must end as in a clean run, or at least hold nothing twice.
import { differencesIn } from "../clean/expectation.js";
import type { Call, Check, Expectation, Trace, Violation } from "../model.js";
import { failureOf, isSameCall, ownCalls, requestIn, tookEffect } from "../trace.js";
import { groupBy } from "../words.js";

const effectiveWrites = (trace: Trace): Call[] => ownCalls(trace).filter(tookEffect);

/**
 * The writes of each method that took effect more often than in a clean run. No clean run was watched, so what
 * comes while the drill watches counts only if it is the same write again.
 */
function extraWrites(trace: Trace, { traces }: Expectation): Call[] {
  const count = (calls: Call[]): number =>
    calls.filter((call, index) => call.phase !== "watch" || calls.findIndex((it) => isSameCall(it, call)) < index)
      .length;
  const bodies = (calls: Call[]): number => new Set(calls.map(requestIn)).size;
  return [...groupBy(effectiveWrites(trace), ({ method }) => method)].flatMap(([method, calls]) => {
    const usual = traces.map((clean) => effectiveWrites(clean).filter((it) => it.method === method));
    const isMore = (clean: Call[]): boolean =>
      count(calls) > clean.length || calls.length - bodies(calls) > clean.length - bodies(clean);
    return usual.every(isMore) ? calls : [];
  });
}

/** The writes that left too much of something. A watched app may just have got further than in a clean run. */
export function repeatedWrites(trace: Trace, clean: Expectation): Call[] {
  const hasTooMuch = differencesIn(trace, clean).some((it) => (trace.wasWatched ? it.isDouble : it.surplus > 0));
  return hasTooMuch ? extraWrites(trace, clean) : [];
}

export const isWorldRight = (trace: Trace, clean: Expectation): boolean => differencesIn(trace, clean).length === 0;

export const sameWorld: Check = (trace, clean) => {
  const calls = repeatedWrites(trace, clean);
  // What a command that stopped short has left undone is no news.
  return differencesIn(trace, clean)
    .filter(({ surplus }) => !failureOf(trace) || (calls.length > 0 && surplus > 0))
    .map(({ text }): Violation => ({ kind: "world", severity: "failed", text, calls }));
};

/** For a trouble under which work may rightly be left undone. */
export const nothingTwice: Check = (trace, clean) => {
  const calls = extraWrites(trace, clean);
  return differencesIn(trace, clean)
    .filter(({ isDouble }) => isDouble && calls.length > 0)
    .map(({ text }) => ({ kind: "world", severity: "failed", text, calls }));
};
