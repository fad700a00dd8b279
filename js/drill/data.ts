// A drill's outcome as the data of `--json`. Its fields only gain.
import type { Result } from "./inquiry.js";
import type { CleanFailure } from "./lesson.js";
import { caseIdsOf, excusedFailureOf, type Finding, isFaulted, type Outcome } from "./outcome.js";
import { longTimelineOf } from "./timeline.js";
import type { Case } from "./case.js";

export const caseAsData = ({ id, trouble, method, done }: Case): object => ({ id, trouble, method, done });

const failureAsData = ({ failure, output, appOutput }: CleanFailure): object => ({
  failure,
  output,
  app_output: appOutput,
});

function resultAsData(result: Result): object {
  return {
    ...caseAsData(result),
    status: result.status,
    ...(result.status === "skipped" && { reason: result.reason }),
    ...(excusedFailureOf(result) && { command_failure: excusedFailureOf(result), output: result.run?.output }),
    ...(isFaulted(result) && {
      cause: result.cause,
      problems: result.problems,
      output: result.run.output,
      app_output: result.run.appOutput,
      timeline: longTimelineOf(result.run),
    }),
    command_ms: result.run?.commandMs ?? 0,
    overhead_ms: result.run?.overheadMs ?? 0,
  };
}

export function asData(outcome: Outcome): object {
  const { lesson, breakdown } = outcome;
  const findingsWith = (wanted: Finding["status"]): object[] =>
    outcome.findings
      .filter(({ status }) => status === wanted)
      .map((it) => ({ cause: it.cause, title: it.title, fix: it.fix, cases: caseIdsOf(it) }));
  return {
    passed: outcome.hasPassed,
    interrupted: outcome.wasInterrupted,
    clean: {
      calls: lesson.runs[0].calls.length,
      events: lesson.events,
      command_ms: lesson.commandMs,
      not_compared: lesson.expectation.baseline.unsteadyKinds,
      ...(breakdown && failureAsData(breakdown)),
    },
    causes: findingsWith("failed"),
    warnings: findingsWith("warning"),
    cases: outcome.results.map(resultAsData),
    not_tested: outcome.untested,
  };
}

/** For a drill that never got to its cases. Without a failure, it was interrupted. */
export const nothingAsData = (failed?: CleanFailure): object => ({
  passed: false,
  interrupted: !failed,
  clean: failed ? failureAsData(failed) : {},
  causes: [],
  warnings: [],
  cases: [],
  not_tested: ["Not tested: anything, since no case was run."],
});
