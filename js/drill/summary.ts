// A drill's results, for a person and as data.
import { type Cause, CAUSES } from "./causes.js";
import type { Lesson, Result } from "./drill.js";

type Failure = Extract<Result, { status: "failed" }>;

const OUTPUT_LINES = 6;
const OUTPUT_COLUMNS = 160;
const PROBLEMS_SHOWN = 3;
const OTHER_CASES_SHOWN = 3;
/** The frames of a stack would push the message above them out of view. */
const NOISE = /^\s*$|^\s+at .*(:\d+|\))\s*\{?$|^Node\.js v\d/;

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;

export const lastLines = (output: string, count = OUTPUT_LINES): string[] =>
  output
    .split(/\r\n?|\n/)
    .filter((line) => !NOISE.test(line))
    .slice(-count)
    .map((line) => line.replaceAll("\t", "  ").trimEnd().slice(0, OUTPUT_COLUMNS));

const andMore = (items: string[], most: number): string[] =>
  items.length > most ? [...items.slice(0, most), `and ${items.length - most} more`] : items;

function byCause(results: Result[]): [Cause, Failure[]][] {
  const failures = results.filter((result) => result.status === "failed");
  const causes = [...new Set(failures.map(({ cause }) => cause))];
  return causes.map((cause) => [cause, failures.filter((failure) => failure.cause === cause)]);
}

const countOf = (results: Result[], status: Result["status"]): number =>
  results.filter((result) => result.status === status).length;

function describeCause([cause, [first, ...others]]: [Cause, Failure[]]): string {
  const rows: [string, string[]][] = [
    ["Done", [first.done]],
    ["Wrong", andMore(first.problems, PROBLEMS_SHOWN)],
    ["Fix", [CAUSES[cause].fix]],
    ["Output", lastLines(first.output)],
    ["Again", [`--only ${first.id}`]],
    [
      "Also",
      andMore(
        others.map(({ id }) => id),
        OTHER_CASES_SHOWN,
      ),
    ],
  ];
  const lines = rows.flatMap(([label, texts]) =>
    texts.map((text, index) => `  ${(index ? "" : label).padEnd(8)}${text}`),
  );
  return [`✗ ${CAUSES[cause].title} (${counted(others.length + 1, "case")})`, ...lines].join("\n");
}

function describeSkips(results: Result[]): string[] {
  const skipped = results.filter((result) => result.status === "skipped");
  return [...new Set(skipped.map(({ reason }) => reason))].map((reason) => {
    const ids = skipped.filter((it) => it.reason === reason).map(({ id }) => id);
    return `Skipped, since ${reason}: ${andMore(ids, OTHER_CASES_SHOWN).join(", ")}`;
  });
}

export function asText(results: Result[]): string {
  const causes = byCause(results);
  const skipped = countOf(results, "skipped");
  const counts = [
    `${countOf(results, "passed")} passed`,
    `${countOf(results, "failed")} failed${causes.length > 0 ? ` from ${counted(causes.length, "cause")}` : ""}`,
    ...(skipped > 0 ? [`${skipped} skipped`] : []),
  ];
  return [
    ...causes.map(describeCause),
    ...describeSkips(results),
    `${counted(results.length, "case")}: ${counts.join(", ")}.`,
  ].join("\n\n");
}

export function asData(results: Result[], { calls, events, commandMs, expectation }: Lesson): object {
  return {
    passed: countOf(results, "failed") === 0,
    clean: { calls, events, command_ms: Math.round(commandMs), not_compared: expectation.baseline.unsteadyKinds },
    causes: byCause(results).map(([cause, failures]) => ({
      cause,
      ...CAUSES[cause],
      cases: failures.map(({ id }) => id),
    })),
    cases: results.map((result) => ({
      id: result.id,
      trouble: result.trouble,
      method: result.method,
      done: result.done,
      status: result.status,
      ...(result.status === "skipped" && { reason: result.reason }),
      ...(result.status === "failed" && { cause: result.cause, problems: result.problems, output: result.output }),
      command_ms: Math.round(result.commandMs),
      overhead_ms: Math.round(result.overheadMs),
    })),
  };
}
