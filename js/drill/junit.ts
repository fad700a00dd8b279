// A drill's results in the JUnit format that CI servers read.
import { CAUSES } from "./causes.js";
import type { CleanFailure, Result } from "./drill.js";

/** XML has no way at all to write most control characters. */
const escaped = (text: string): string =>
  text
    .replaceAll(/[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, "\ufffd")
    .replaceAll(/[&<>"]/g, (it) => `&#${it.charCodeAt(0)};`);

function element(name: string, attributes: Record<string, string | number>, content = ""): string {
  const written = Object.entries(attributes).map(([key, value]) => ` ${key}="${escaped(String(value))}"`);
  return `<${name}${written.join("")}>${content}</${name}>`;
}

function outcomeOf(result: Result): string {
  if (result.status === "passed") return "";
  if (result.status === "skipped") return element("skipped", { message: result.reason });
  const { title, fix } = CAUSES[result.cause];
  const details = [result.done, ...result.problems, fix, `--only ${result.id}`].join("\n");
  return (
    element("failure", { type: result.cause, message: title }, escaped(details)) +
    element("system-out", {}, escaped(result.output))
  );
}

function document(cases: string[], failures: number, skipped: number): string {
  const counts = { name: "rails-sandbox drill", tests: cases.length, failures, skipped };
  const suite = element("testsuite", counts, `\n${cases.join("\n")}\n`);
  return `<?xml version="1.0" encoding="UTF-8"?>\n${element("testsuites", {}, suite)}\n`;
}

export function asJunit(results: Result[]): string {
  const cases = results.map((result) => {
    const attributes = {
      classname: `drill.${result.trouble}`,
      name: result.id,
      time: (result.commandMs / 1000).toFixed(3),
    };
    return element("testcase", attributes, outcomeOf(result));
  });
  const count = (status: Result["status"]): number => results.filter((result) => result.status === status).length;
  return document(cases, count("failed"), count("skipped"));
}

export function cleanFailureAsJunit({ failure, output }: CleanFailure): string {
  const outcome = element("failure", { message: failure }, escaped(output));
  return document([element("testcase", { classname: "drill", name: "clean run" }, outcome)], 1, 0);
}
