// From the traces of clean runs to what another run must look like.
import type { Expectation, Trace } from "../model.js";
import { errorsIn } from "../trace.js";
import { Baseline, type Difference } from "./baseline.js";
import { type Fact, factsOf } from "./facts.js";

/** A trace is compared many times, and its worlds may be large. */
const knownFacts = new WeakMap<Trace, Fact[]>();

function factsIn(trace: Trace): Fact[] {
  const requests = trace.calls.map(({ body }) => body);
  const facts = knownFacts.get(trace) ?? trace.worlds.flatMap((world) => factsOf(world, requests));
  knownFacts.set(trace, facts);
  return facts;
}

export function expectationOf(traces: Trace[]): Expectation {
  const hasHabits = traces[0].worlds.some(({ autopilot }) => autopilot.supplier?.habits);
  return {
    traces,
    baseline: new Baseline(traces.map(factsIn), hasHabits),
    knownLeaks: traces[0].leaks.filter(({ what }) => traces.every(({ leaks }) => leaks.some((it) => it.what === what))),
    knownErrors: new Set(traces.flatMap(errorsIn).map(({ rule }) => rule)),
  };
}

export const differencesIn = (trace: Trace, { baseline }: Expectation): Difference[] =>
  baseline.differences(factsIn(trace));
