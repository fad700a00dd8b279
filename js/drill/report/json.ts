// A report as the data of `--json`. Its fields only gain.
import { joined } from "../../processes/output.js";
import type { CleanFailure } from "../clean/record.js";
import { type Compared, STANDINGS } from "../known/compare.js";
import { knownAs } from "../known/gate.js";
import type { Case, Gate, Result, Severity, Trace } from "../model.js";
import { atLastRun, duringTest, ownCalls } from "../trace.js";
import { andMore } from "../words.js";
import { breakdownOf, caseIdsOf, type Entry, type Report, sitesOf, toleratedFailureOf } from "./model.js";
import { earlyEndOf, tallyOf } from "./phrases.js";
import { findingsTallyOf, withStanding } from "./standings.js";
import { longTimelineOf } from "./timeline.js";

const OUTPUT_CHARACTERS = { whole: 32_768, brief: 1024 };
const BRIEF_ITEMS = 3;

export const caseAsData = ({ id, trouble, method, done }: Case): object => ({
  id,
  trouble: trouble.name,
  method,
  done,
});

/** The end of each, as much as a file holds. */
export const outputsOf = (
  trace: Trace,
  most = OUTPUT_CHARACTERS.whole,
): { output: string; app_output?: string; check_output?: string } => ({
  output: atLastRun(trace).command.output.slice(-most),
  app_output: trace.app?.outputs?.[0] && joined(trace.app.outputs, most),
  check_output: trace.check?.output.slice(-most),
});

const failureAsData = ({ reason, trace }: CleanFailure, isBrief: boolean): object => ({
  failure: reason,
  ...outputsOf(trace, OUTPUT_CHARACTERS[isBrief ? "brief" : "whole"]),
});

function entryAsData(entry: Entry, gate: Gate): object {
  const { cause, title, problems } = entry.finding;
  const known = gate.known && knownAs(entry.finding, gate) !== undefined;
  return {
    cause,
    known,
    title,
    problems,
    ...outputsOf(entry.trace),
    timeline: longTimelineOf(entry),
    again: entry.again,
  };
}

function resultAsData(result: Result, entry: Entry | undefined, gate: Gate): object {
  const { troubled, verdict, trace } = result;
  const command_failure = toleratedFailureOf(result);
  return {
    ...caseAsData(troubled),
    status: verdict.status,
    ...(verdict.status === "skipped" && { reason: verdict.reason }),
    ...(trace && command_failure && { command_failure, ...outputsOf(trace) }),
    ...(entry && entryAsData(entry, gate)),
    command_ms: trace?.command.endedAt ?? 0,
    overhead_ms: trace?.overheadMs ?? 0,
  };
}

function comparedAsData({ finding, cases }: Compared): object {
  const { cause, method, event_type, reason } = finding;
  return { cause, method, event_type, reason, cases };
}

export function asData(report: Report): object {
  const { traces, baseline } = report.clean;
  const breakdown = breakdownOf(report);
  const entries = report.causes.flatMap((group) => group.entries);
  const causesWith = (wanted: Severity): object[] =>
    report.causes
      .filter(({ status }) => status === wanted)
      .map((it) => ({
        cause: it.cause,
        known: report.gate.known && it.isKnown,
        title: it.title,
        fix: it.fix,
        cases: caseIdsOf(it),
        part_of: it.partOf,
      }));
  return {
    passed: report.hasPassed,
    interrupted: report.stop === "interrupted",
    clean: {
      calls: duringTest(ownCalls(traces[0])).length,
      events: traces[0].events.length,
      command_ms: Math.max(...traces.map(({ command }) => command.endedAt)),
      not_compared: baseline.unsteadyKinds,
      ...(breakdown && failureAsData(breakdown, false)),
    },
    causes: causesWith("failed"),
    warnings: causesWith("warning"),
    findings:
      report.compared && Object.fromEntries(STANDINGS.map((it) => [it, withStanding(report, it).map(comparedAsData)])),
    cases: report.results.map((result) =>
      resultAsData(
        result,
        entries.find(({ troubled }) => troubled === result.troubled),
        report.gate,
      ),
    ),
    not_tested: report.untested,
  };
}

/** Under `--brief`: each bug that isn't known, with one of its cases. */
export function asBriefData(report: Report): object {
  const breakdown = breakdownOf(report);
  const bugsWith = (wanted: Severity): object[] =>
    report.bugs
      .filter(({ status, isKnown }) => status === wanted && !isKnown)
      .map((bug) => {
        const [{ cause, title, fix }, [{ done, finding, again }]] = [bug, bug.entries];
        const [at, problems] = [sitesOf(bug), finding.problems].map((items) => andMore(items, BRIEF_ITEMS));
        return { cause, title, at, done, problems, fix, again };
      });
  return {
    passed: report.hasPassed,
    interrupted: report.stop === "interrupted",
    summary: [earlyEndOf(report), tallyOf(report), findingsTallyOf(report)].filter(Boolean).join(" "),
    clean: breakdown && failureAsData(breakdown, true),
    causes: bugsWith("failed"),
    warnings: bugsWith("warning"),
    not_tested: report.untested,
  };
}

/** For a drill that ran no case. */
export const nothingAsData = (why: CleanFailure | "interrupted" | "nothing to do", isBrief = false): object => ({
  passed: why === "nothing to do",
  interrupted: why === "interrupted",
  clean: typeof why === "string" ? {} : failureAsData(why, isBrief),
  causes: [],
  warnings: [],
  cases: [],
  not_tested: ["Not tested: anything, since no case was run."],
});
