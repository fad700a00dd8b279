// A report in the JUnit format that CI servers read.
import { printable } from "../../printable.js";
import type { CleanFailure } from "../clean/record.js";
import { CLEAN_RUN } from "../known/compare.js";
import { failsDrill, keyOfKnown, knownAs } from "../known/gate.js";
import type { Case, Gate, Trace } from "../model.js";
import { escaped } from "../words.js";
import { outputsOf } from "./json.js";
import { type Entry, type Report } from "./model.js";
import { earlyEndOf, labelOf } from "./phrases.js";
import { withStanding } from "./standings.js";
import { asLine, longTimelineOf } from "./timeline.js";

interface Test {
  name: string;
  group?: string;
  ms?: number;
  ending?: { kind: "failure" | "error" | "skipped"; message: string; type?: string; details?: string };
  output?: string;
}

const seconds = (ms = 0): string => (ms / 1000).toFixed(3);

function element(name: string, attributes: Record<string, string | number | undefined>, content = ""): string {
  const given = Object.entries(attributes).filter(([, value]) => value !== undefined);
  return `<${name}${given.map(([key, value]) => ` ${key}="${escaped(String(value))}"`).join("")}>${content}</${name}>`;
}

function testCase({ name, group, ms, ending, output }: Test): string {
  const content = [
    ending && element(ending.kind, { type: ending.type, message: ending.message }, escaped(ending.details ?? "")),
    output && element("system-out", {}, escaped(output)),
  ];
  return element(
    "testcase",
    { classname: group ? `drill.${group}` : "drill", name, time: seconds(ms) },
    content.join(""),
  );
}

function document(tests: Test[], ms?: number): string {
  const count = (kind: string): number => tests.filter(({ ending }) => ending?.kind === kind).length;
  const totals = { tests: tests.length, failures: count("failure"), errors: count("error"), time: seconds(ms) };
  const attributes = { name: "rails-sandbox drill", ...totals, skipped: count("skipped") };
  const suite = element("testsuite", attributes, `\n${tests.map(testCase).join("\n")}\n`);
  return `<?xml version="1.0" encoding="UTF-8"?>\n${element("testsuites", totals, suite)}\n`;
}

const outputOf = (trace: Trace): string => Object.values(outputsOf(trace)).join("");

/** JUnit has no warnings, so one passes, and its output tells of it. A known failure is skipped, as in pytest. */
function entryAsTest(entry: Entry, gate: Gate): Partial<Test> {
  const { done, finding, trace, again } = entry;
  const { cause, title, problems, fix, tips } = finding;
  const lines = [done, ...problems, [fix, ...tips].join(" "), ...longTimelineOf(entry).map(asLine)];
  const details = [...lines, ...(again ? [again] : [])].map(printable).join("\n");
  const output = outputOf(trace);
  const known = knownAs(finding, gate);
  const labelled = `${labelOf({ ...finding, isKnown: known !== undefined }, gate)}${title}${known?.reason ? ` (${known.reason})` : ""}`;
  if (failsDrill(finding, gate))
    return { ending: { kind: "failure", type: cause, message: gate.known ? labelled : title, details }, output };
  const ending = finding.status === "failed" ? ({ kind: "skipped", message: labelled } as const) : undefined;
  return { ending, output: `${labelled}\n${details}\n${output}` };
}

/** An error, so that no CI server takes half a drill for a pass. */
const unfinished = (message: string): Test => ({ name: "whole drill", ending: { kind: "error", message } });

export function asJunit(report: Report): string {
  const entries = report.causes.flatMap((group) => group.entries);
  const found = new Map(entries.map((entry) => [entry.id, entryAsTest(entry, report.gate)]));
  const tests = report.results.map(({ troubled, verdict, trace }): Test => ({
    name: troubled.id,
    group: troubled.trouble.name,
    ms: trace?.command.endedAt,
    ...(verdict.status === "skipped" && { ending: { kind: "skipped", message: verdict.reason } }),
    ...found.get(troubled.id),
  }));
  for (const { id, troubled } of entries) if (!troubled) tests.push({ name: id, ...found.get(id) });
  for (const { finding } of withStanding(report, "fixed"))
    tests.push({ name: `Fixed: ${keyOfKnown(finding)}`, group: "fixed", output: finding.reason });
  const earlyEnd = earlyEndOf(report);
  return document(earlyEnd ? [...tests, unfinished(earlyEnd)] : tests, report.elapsedMs);
}

export const unfinishedAsJunit = (message: string): string => document([unfinished(message)]);

export const cleanFailureAsJunit = ({ reason, trace }: CleanFailure): string =>
  document([{ name: CLEAN_RUN, ending: { kind: "failure", message: reason, details: outputOf(trace) } }]);

export const listAsJunit = (cases: Case[]): string =>
  document(
    cases.map(({ id, trouble }) => ({
      name: id,
      group: trouble.name,
      ending: { kind: "skipped", message: "--list runs no case" },
    })),
  );
