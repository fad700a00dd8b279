// A report as text for a terminal.
import { lastLines, shortened } from "../../processes/output.js";
import type { CleanFailure } from "../clean/record.js";
import type { Trace } from "../model.js";
import { atLastRun, checkFailureOf, failureOf } from "../trace.js";
import { andMore } from "../words.js";
import { failedAssertionIn } from "./assertion.js";
import {
  breakdownOf,
  caseIdsOf,
  checkAdviceOf,
  earlyEndOf,
  extentOf,
  type Group,
  type Report,
  skipsIn,
  someIdsOf,
  strictnessOf,
  tallyOf,
  TOLERATED,
  toleratedFailureOf,
} from "./model.js";
import { asLine, timelineOf } from "./timeline.js";

const OUTPUT_LINES = { ofACase: 6, ofACleanRun: 20 };
const PROBLEMS_SHOWN = 4;
const OTHER_CASES_SHOWN = 3;
const MOMENTS = { around: 2, ofEvidence: 40 };

/** The assertion that failed, or else the last lines. */
function gistOf(output: string, hasFailed: boolean, count: number): string[] {
  const assertion = hasFailed ? failedAssertionIn(output) : [];
  return assertion.length > 0 ? assertion.map(shortened) : lastLines(output, count);
}

const outputOf = (trace: Trace, count: number): string[] =>
  gistOf(atLastRun(trace).command.output, failureOf(atLastRun(trace)) !== undefined, count);

const checkOutputOf = (trace: Trace): string[] =>
  checkFailureOf(trace) ? gistOf(trace.check?.output ?? "", true, OUTPUT_LINES.ofACleanRun) : [];

function describeGroup(group: Group): string[] {
  const { status, title, fix, entries } = group;
  const [first] = entries;
  const isFailure = status === "failed";
  const rows: [string, string[]][] = [
    ["Done", [first.done]],
    [isFailure ? "Wrong" : "Seen", andMore(first.finding.problems, PROBLEMS_SHOWN)],
    ["Fix", [fix]],
    ["When", timelineOf(first, MOMENTS.around, MOMENTS.ofEvidence).map(asLine)],
    ["Check", checkOutputOf(first.trace)],
    ["Output", outputOf(first.trace, OUTPUT_LINES.ofACase)],
    ["App", lastLines(first.trace.app?.output ?? "", OUTPUT_LINES.ofACase)],
    ["Again", first.again ? [first.again] : []],
    ["Also", andMore(caseIdsOf(group).slice(1), OTHER_CASES_SHOWN)],
  ];
  const lines = rows.flatMap(([label, texts]) =>
    texts.map((text, index) => `  ${(index ? "" : label).padEnd(8)}${text}`),
  );
  return [`${isFailure ? "✗" : "! Warning:"} ${title} (${extentOf(group)})`, ...lines];
}

/** A message, and under it what the failed clean run wrote. */
export function withCleanFailure(message: string, { trace }: CleanFailure): string[] {
  const ofApp = lastLines(trace.app?.output ?? "", OUTPUT_LINES.ofACleanRun);
  const indented = (lines: string[]): string[] => lines.map((line) => `  ${line}`);
  return [
    message,
    ...indented(
      failureOf(trace) || !checkFailureOf(trace) ? outputOf(trace, OUTPUT_LINES.ofACleanRun) : checkOutputOf(trace),
    ),
    ...(ofApp.length > 0 ? ["The app's last output:", ...indented(ofApp)] : []),
  ];
}

export function asText(report: Report): string[] {
  const [earlyEnd, breakdown] = [earlyEndOf(report), breakdownOf(report)];
  const tolerated = report.results.filter(toleratedFailureOf);
  const remarks = [
    ...skipsIn(report),
    tolerated.length > 0 && `${TOLERATED}: ${someIdsOf(tolerated)}`,
    checkAdviceOf(report),
    strictnessOf(report),
  ];
  const paragraphs = [
    ...report.bugs.map(describeGroup),
    ...remarks.flatMap((line) => (line ? [[line]] : [])),
    ...(earlyEnd ? [breakdown ? withCleanFailure(earlyEnd, breakdown) : [earlyEnd]] : []),
  ];
  return [...paragraphs.flatMap((lines) => [...lines, ""]), tallyOf(report), ...report.untested];
}
