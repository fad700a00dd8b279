// A report as text for a terminal.
import { ending, lastLines, linesFrom, shortened, under } from "../../processes/output.js";
import type { CleanFailure } from "../clean/record.js";
import type { Finding, Gate, Trace } from "../model.js";
import { atLastRun, checkFailureOf, failureOf, keyOf } from "../trace.js";
import { andMore } from "../words.js";
import { failedAssertionIn } from "./assertion.js";
import { breakdownOf, caseIdsOf, type Group, type Report, sitesOf, toleratedFailureOf } from "./model.js";
import {
  checkAdviceOf,
  earlyEndOf,
  extentOf,
  labelOf,
  skipsIn,
  someIdsOf,
  strictnessOf,
  tallyOf,
  TOLERATED,
} from "./phrases.js";
import { findingsTallyOf, standingsOf } from "./standings.js";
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

type Row = [label: string, texts: string[]];

const asRows = (rows: Row[]): string[] =>
  rows.flatMap(([label, texts]) => texts.map((text, index) => `  ${(index ? "" : label).padEnd(8)}${text}`));

const headingOf = ({ status, title }: Pick<Finding, "status" | "title">, gate: Gate, extent: string): string =>
  `${status === "failed" ? "✗" : "!"} ${labelOf({ status, isKnown: false }, gate)}${title} (${extent})`;

/** For the moment when it has been proved. */
export const asNews = (finding: Finding, id: string, again: string, gate: Gate): string[] => [
  headingOf(finding, gate, id),
  ...asRows([
    ["Fix", [[finding.fix, ...finding.tips].join(" ")]],
    ["Again", [again]],
  ]),
];

function describeGroup(group: Group, gate: Gate, isBrief: boolean): string[] {
  const { status, cause, fix, entries } = group;
  const [first] = entries;
  const sites = andMore(sitesOf(group), OTHER_CASES_SHOWN).join(", ");
  const gist: Row[] = [
    ["Done", [first.done]],
    [status === "failed" ? "Wrong" : "Seen", andMore(first.finding.problems, PROBLEMS_SHOWN)],
    ["Fix", [fix]],
  ];
  const again: Row = ["Again", first.again ? [first.again] : []];
  const rows: Row[] = isBrief
    ? [["Cause", [keyOf(cause, sites)]], ...gist, again]
    : [
        ...gist,
        ["When", timelineOf(first, MOMENTS.around, MOMENTS.ofEvidence).map(asLine)],
        ["Check", checkOutputOf(first.trace)],
        ["Output", outputOf(first.trace, OUTPUT_LINES.ofACase)],
        ["App", linesFrom(first.trace.app?.outputs ?? [], (text) => lastLines(text, OUTPUT_LINES.ofACase))],
        again,
        ["Also", andMore(caseIdsOf(group).slice(1), OTHER_CASES_SHOWN)],
      ];
  return [headingOf(group, gate, extentOf(group)), ...asRows(rows)];
}

/** A message, and under it what the failed clean run wrote. */
export function withCleanFailure(message: string, { trace }: CleanFailure): string[] {
  const ofApp = linesFrom(trace.app?.outputs ?? [], ending);
  const isTheCheck = checkFailureOf(trace) && !failureOf(trace);
  return [
    ...under(message, isTheCheck ? checkOutputOf(trace) : outputOf(trace, OUTPUT_LINES.ofACleanRun)),
    ...(ofApp.length > 0 ? under("The app's last output:", ofApp) : []),
  ];
}

export function asText(report: Report, isBrief = false): string[] {
  const [earlyEnd, breakdown] = [earlyEndOf(report), breakdownOf(report)];
  const tolerated = report.results.filter(toleratedFailureOf);
  const remarks = [
    ...skipsIn(report),
    ...(isBrief ? [] : [tolerated.length > 0 && `${TOLERATED}: ${someIdsOf(tolerated)}`, checkAdviceOf(report)]),
    strictnessOf(report),
  ];
  const standings = standingsOf(report).filter(({ standing }) => !isBrief || standing === "fixed");
  const paragraphs = [
    ...report.bugs.filter(({ isKnown }) => !isKnown).map((group) => describeGroup(group, report.gate, isBrief)),
    ...standings.map(({ standing, heading, lines }) =>
      under(`${heading}:`, standing === "unchecked" ? andMore(lines, OTHER_CASES_SHOWN) : lines),
    ),
    ...remarks.flatMap((line) => (line ? [[line]] : [])),
    ...(earlyEnd ? [breakdown ? withCleanFailure(earlyEnd, breakdown) : [earlyEnd]] : []),
  ];
  const tallies = [tallyOf(report), findingsTallyOf(report)].filter((it) => it !== undefined);
  return [...paragraphs.flatMap((lines) => [...lines, ""]), ...tallies, ...report.untested];
}
