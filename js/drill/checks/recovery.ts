// Once a trouble is over, the app must do new work again.
import type { Check, Expectation, Trace } from "../model.js";
import { appFailureOf, atLastRun, duringTest, failureOf, newWritesIn, ownCalls, tookEffect } from "../trace.js";
import { counted, inSeconds } from "../words.js";

/** The methods by which every clean run writes. An integration is installed only once. */
function usualWrites({ traces }: Expectation): string[] {
  const methodsOf = (trace: Trace): string[] =>
    duringTest(ownCalls(trace))
      .filter(tookEffect)
      .map(({ method }) => method);
  return [...new Set(methodsOf(traces[0]))].filter(
    (method) => method !== "integrations.insert" && traces.every((it) => methodsOf(it).includes(method)),
  );
}

export const doesNewWork: Check = (trace, clean) => {
  const { reruns, overAt = 0, endedAt } = trace;
  if (!reruns) return [];
  const [appFailure, failure, writes] = [appFailureOf(trace), failureOf(atLastRun(trace)), newWritesIn(trace)];
  if (appFailure) return [{ kind: "app", severity: "failed", text: `${appFailure}, and so did no new work` }];
  if (!failure && writes.length > 0) return [];
  const span = `in the ${inSeconds(endedAt - overAt)} after the trouble`;
  const tries = `the test ran ${counted(reruns.length, "more time")}, and the last time ${failure ?? "it passed"}`;
  const lacking = usualWrites(clean).find((method) => !writes.some((it) => it.method === method));
  if (!lacking) return [{ kind: "command", severity: "warning", text: `${span} the app did new work, but ${tries}` }];
  return [
    { kind: "progress", severity: "failed", text: `${span} the app made no new call of ${lacking}` },
    { kind: "command", text: tries },
  ];
};
