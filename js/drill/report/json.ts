// A report as the data of `--json`. Its fields only gain.
import type { CleanFailure } from "../clean/record.js";
import type { Case, Result, Severity, Trace } from "../model.js";
import { atLastRun, duringTest, ownCalls } from "../trace.js";
import { breakdownOf, caseIdsOf, type Entry, type Report, toleratedFailureOf } from "./model.js";
import { longTimelineOf } from "./timeline.js";

const OUTPUT_CHARACTERS = 32_768;

export const caseAsData = ({ id, trouble, method, done }: Case): object => ({
  id,
  trouble: trouble.name,
  method,
  done,
});

/** The end of each, as much as a file holds. */
export const outputsOf = (trace: Trace): { output: string; app_output?: string; check_output?: string } => ({
  output: atLastRun(trace).command.output.slice(-OUTPUT_CHARACTERS),
  app_output: trace.app?.output?.slice(-OUTPUT_CHARACTERS),
  check_output: trace.check?.output.slice(-OUTPUT_CHARACTERS),
});

const failureAsData = ({ reason, trace }: CleanFailure): object => ({ failure: reason, ...outputsOf(trace) });

function entryAsData(entry: Entry): object {
  const { cause, title, problems } = entry.finding;
  return { cause, title, problems, ...outputsOf(entry.trace), timeline: longTimelineOf(entry), again: entry.again };
}

function resultAsData(result: Result, entry: Entry | undefined): object {
  const { troubled, verdict, trace } = result;
  const command_failure = toleratedFailureOf(result);
  return {
    ...caseAsData(troubled),
    status: verdict.status,
    ...(verdict.status === "skipped" && { reason: verdict.reason }),
    ...(trace && command_failure && { command_failure, ...outputsOf(trace) }),
    ...(entry && entryAsData(entry)),
    command_ms: trace?.command.endedAt ?? 0,
    overhead_ms: trace?.overheadMs ?? 0,
  };
}

export function asData(report: Report): object {
  const { traces, baseline } = report.clean;
  const breakdown = breakdownOf(report);
  const entries = report.causes.flatMap((group) => group.entries);
  const causesWith = (wanted: Severity): object[] =>
    report.causes
      .filter(({ status }) => status === wanted)
      .map((it) => ({ cause: it.cause, title: it.title, fix: it.fix, cases: caseIdsOf(it), part_of: it.partOf }));
  return {
    passed: report.hasPassed,
    interrupted: report.stop === "interrupted",
    clean: {
      calls: duringTest(ownCalls(traces[0])).length,
      events: traces[0].events.length,
      command_ms: Math.max(...traces.map(({ command }) => command.endedAt)),
      not_compared: baseline.unsteadyKinds,
      ...(breakdown && failureAsData(breakdown)),
    },
    causes: causesWith("failed"),
    warnings: causesWith("warning"),
    cases: report.results.map((result) =>
      resultAsData(
        result,
        entries.find(({ troubled }) => troubled === result.troubled),
      ),
    ),
    not_tested: report.untested,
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
