// A drill's outcome as text for a terminal.
import { lastLines, withOutput } from "../processes/output.js";
import type { Result } from "./inquiry.js";
import {
  caseIdsOf,
  earlyEndOf,
  excusedFailureOf,
  extentOf,
  type Finding,
  flagsFor,
  type Outcome,
  tallyOf,
} from "./outcome.js";
import { asLine, timelineOf } from "./timeline.js";
import { andMore, groupBy } from "./words.js";

const OUTPUT_LINES = 6;
const PROBLEMS_SHOWN = 3;
const OTHER_CASES_SHOWN = 3;
const MOMENTS_AROUND = 2;

function describeFinding(finding: Finding): string[] {
  const { status, title, fix, cases } = finding;
  const [first] = cases;
  const isFailure = status === "failed";
  const otherIds = caseIdsOf(finding).slice(1);
  const rows: [string, string[]][] = [
    ["Done", [first.done]],
    [isFailure ? "Wrong" : "Seen", andMore(first.problems, PROBLEMS_SHOWN)],
    ["Fix", [fix]],
    ["When", timelineOf(first.run, MOMENTS_AROUND).map(asLine)],
    ["Output", lastLines(first.run.output, OUTPUT_LINES)],
    ["App", lastLines(first.run.appOutput ?? "", OUTPUT_LINES)],
    ["Again", [flagsFor(first) ?? []].flat()],
    ["Also", andMore(otherIds, OTHER_CASES_SHOWN)],
  ];
  const lines = rows.flatMap(([label, texts]) =>
    texts.map((text, index) => `  ${(index ? "" : label).padEnd(8)}${text}`),
  );
  return [`${isFailure ? "✗" : "! Warning:"} ${title} (${extentOf(finding)})`, ...lines];
}

const idsOf = (cases: Result[]): string =>
  andMore(
    cases.map(({ id }) => id),
    OTHER_CASES_SHOWN,
  ).join(", ");

/** The cases that were skipped, and those that passed with the command's own verdict set aside. */
export function describeCaveats(results: Result[]): string[] {
  const skipped = results.filter((result) => result.status === "skipped");
  const skips = [...groupBy(skipped, ({ reason }) => reason)].map(
    ([reason, cases]) => `Skipped, since ${reason}: ${idsOf(cases)}`,
  );
  const excused = results.filter(excusedFailureOf);
  const lead = "Passed though the command failed, since its assertions need not hold under that trouble";
  return excused.length > 0 ? [...skips, `${lead}: ${idsOf(excused)}`] : skips;
}

export function asText(outcome: Outcome): string[] {
  const earlyEnd = earlyEndOf(outcome);
  const paragraphs = [
    ...outcome.findings.map(describeFinding),
    ...describeCaveats(outcome.results).map((line) => [line]),
    ...(earlyEnd ? [withOutput(earlyEnd, outcome.breakdown?.output ?? "")] : []),
  ];
  return [...paragraphs.flatMap((lines) => [...lines, ""]), tallyOf(outcome), ...outcome.untested];
}
