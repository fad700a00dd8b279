// Finds the failed assertion in a test runner's output, whose last lines are mostly counts.
import { linesOf, withoutNoise } from "../../processes/output.js";

/** No lines if the output is not this runner's. */
type Finder = (lines: string[]) => string[];

const MOST_LINES = 14;
const STACK_FRAME = /^\s+at .*:\d+/;

/** From the first line that matches `start`, up to the next that matches an `end`. */
const between =
  (start: RegExp, ...ends: RegExp[]): Finder =>
  (lines) => {
    const first = lines.findIndex((line) => start.test(line));
    const end = lines.findIndex((line, index) => index > first && ends.some((it) => it.test(line)));
    return first < 0 ? [] : lines.slice(first, end < 0 ? undefined : end);
  };

/** What node:test prints into a pipe before Node 23. A file that fails outside its tests has no assertion there. */
const tap: Finder = (lines) => {
  const block = between(/^\s*not ok \d+ - (?!.*# TODO)/, /^\s+(code|name|stack): /, /^\s+\.\.\.$/)(lines);
  const isCrash = block.some((line) => /^\s+exitCode: /.test(line));
  const comments = lines.flatMap((line) => /^# (?!Subtest:|\w+ [\d.]+$)(.*)/.exec(line)?.[1] ?? []);
  if (isCrash) return withoutNoise(comments).slice(-MOST_LINES);
  return block.filter((line) => !/^\s+(---$|duration_ms: |type: |failureType: |error: \|-$)/.test(line));
};

/** Of a chain of exceptions, the last is the one that failed the test. */
const pytest: Finder = (lines) => {
  const marked = lines.filter((line) => /^(>|E) {3}/.test(line));
  const last = marked.slice(
    Math.max(
      marked.findLastIndex((line) => line.startsWith(">")),
      0,
    ),
  );
  return last.some((line) => line.startsWith("E")) ? last : [];
};

/** A test's messages follow its verdict, or come before it under -v. What it logged earlier may be cut. */
const goTest: Finder = (lines) => {
  const verdict = lines.findIndex((line) => line.startsWith("--- FAIL: "));
  if (verdict < 0) return [];
  const name = lines[verdict].split(" ")[2];
  const start = lines.lastIndexOf(`=== RUN   ${name}`, verdict);
  const following = between(/^--- FAIL: /, /^(?!\s|panic: )/)(lines).slice(1);
  const messages = [...(start < 0 ? [] : lines.slice(start, verdict).filter((line) => /^\s/.test(line))), ...following];
  const lastMessage = messages.findLastIndex((line) => /^\s+\S+\.go:\d+:/.test(line));
  return [lines[verdict], ...messages.slice(Math.max(Math.min(lastMessage, messages.length + 1 - MOST_LINES), 0))];
};

const FINDERS: Finder[] = [
  tap,
  (lines) => between(/^✖ failing tests:/, STACK_FRAME)(lines).slice(1),
  between(/^ FAIL {2}\S/, /^\s+\d+\| /, /^⎯/), // Vitest
  between(/^ {2}● (?!Console$)/, /^\s+(> )?\d+ \|/, STACK_FRAME), // Jest
  pytest,
  goTest,
  between(/^[\w.]*Assertion\w*(Error|Exception)\b/, STACK_FRAME, /^[-=]{20}/),
];

/** No lines if none can be told from the rest. */
export function failedAssertionIn(output: string): string[] {
  const all = linesOf(output);
  const lines = FINDERS.map((find) => withoutNoise(find(all))).find((found) => found.length > 0) ?? [];
  const indent = Math.min(...lines.slice(0, MOST_LINES).map((line) => line.search(/\S/)));
  const shown = lines.slice(0, MOST_LINES).map((line) => line.slice(indent));
  return lines.length > MOST_LINES ? [...shown, "…"] : shown;
}
