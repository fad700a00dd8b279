// A drill's outcome in the JUnit format that CI servers read.
import { printable } from "../printable.js";
import type { CleanFailure } from "./lesson.js";
import { CLEAN_RUN, earlyEndOf, failsDrill, type Faulted, type Finding, flagsFor, type Outcome } from "./outcome.js";
import { asLine, longTimelineOf } from "./timeline.js";
import type { Case } from "./case.js";
import { escaped } from "./words.js";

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

/** JUnit has no warnings, so one passes, and its output tells of it. */
function complaintOf(faulted: Faulted, finding: Finding, isStrict: boolean): Partial<Test> {
  const { done, problems, run } = faulted;
  const again = [flagsFor(faulted) ?? []].flat();
  const details = [done, ...problems, finding.fix, ...longTimelineOf(run).map(asLine), ...again]
    .map(printable)
    .join("\n");
  const output = run.output + (run.appOutput ?? "");
  if (!failsDrill(finding, isStrict)) return { output: `Warning: ${finding.title}\n${details}\n${output}` };
  return { ending: { kind: "failure", type: finding.cause, message: finding.title, details }, output };
}

/** An error, so that no CI server takes half a drill for a pass. */
const unfinished = (message: string): Test => ({ name: "whole drill", ending: { kind: "error", message } });

export function asJunit(outcome: Outcome): string {
  const { results, findings, isStrict } = outcome;
  const complaints = new Map(
    findings.flatMap((finding) => finding.cases.map((it) => [it.id, complaintOf(it, finding, isStrict)] as const)),
  );
  const tests = results.map((result): Test => ({
    name: result.id,
    group: result.trouble,
    ms: result.run?.commandMs,
    ...(result.status === "skipped" && { ending: { kind: "skipped", message: result.reason } }),
    ...complaints.get(result.id),
  }));
  if (complaints.has(CLEAN_RUN)) tests.push({ name: CLEAN_RUN, ...complaints.get(CLEAN_RUN) });
  const earlyEnd = earlyEndOf(outcome);
  return document(earlyEnd ? [...tests, unfinished(earlyEnd)] : tests, outcome.elapsedMs);
}

export const unfinishedAsJunit = (message: string): string => document([unfinished(message)]);

export const cleanFailureAsJunit = ({ failure, output, appOutput = "" }: CleanFailure): string =>
  document([{ name: CLEAN_RUN, ending: { kind: "failure", message: failure, details: output + appOutput } }]);

export const listAsJunit = (cases: Case[]): string =>
  document(
    cases.map(({ id, trouble }) => ({
      name: id,
      group: trouble,
      ending: { kind: "skipped", message: "--list runs no case" },
    })),
  );
