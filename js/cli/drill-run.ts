// From the drill's flags to its exit code.
import { mkdirSync, writeFileSync } from "node:fs";
import { constants } from "node:os";
import { dirname } from "node:path";
import { type CleanFailure, learn, type Lesson, type Result, runCases } from "../drill/drill.js";
import { asJunit, cleanFailureAsJunit } from "../drill/junit.js";
import { matches } from "../drill/plan.js";
import type { Setup } from "../drill/run.js";
import { startingWorld } from "../drill/start.js";
import { asData, asText, counted, lastLines } from "../drill/summary.js";
import type { Case } from "../drill/troubles.js";
import { nodeRuntime } from "../engine/node-runtime.js";
import { checkSeed } from "../engine/seed.js";
import { settingsFrom, settingTexts } from "../engine/settings.js";
import { readText } from "../files.js";
import { explain } from "./child.js";
import { EXIT, type Invocation, print, sideOf, UsageError, warn } from "./command.js";
import { environmentWith } from "./environment.js";

const SIGNALLED = 128;
/** The fault `no_answer` ends by itself after five minutes. */
const MOST_PATIENCE_SECONDS = 240;
const MOST_JOBS = 64;

function numberFrom({ text }: Invocation, flag: string, pattern: RegExp, most: number, usual: number): number {
  const value = text(flag)?.trim();
  if (value === undefined) return usual;
  const number = Number.parseFloat(value);
  if (pattern.test(value) && number > 0 && number <= most) return number;
  throw new UsageError(`--${flag} takes a number above 0 and up to ${most}, such as ${usual}.`);
}

async function setupFor(invocation: Invocation): Promise<Setup> {
  const { text, program } = invocation;
  const side = sideOf(invocation) ?? "repairer";
  const patienceMs = 1000 * numberFrom(invocation, "patience", /^\d*\.?\d+s?$/, MOST_PATIENCE_SECONDS, 30);
  const [scenario, seedFile] = [text("scenario"), text("seed")];
  if (scenario && seedFile) throw new UsageError("Give --scenario or --seed, not both.");
  const runtime = nodeRuntime();
  const given = settingTexts({ ...settingsFrom(process.env), SANDBOX_MODE: "local", PUBLIC_URL: "" });
  const seed = seedFile === undefined ? undefined : { name: seedFile, text: readText(seedFile) };
  await checkSeed(runtime, given, seed);
  try {
    const chosen = { ...given, SEED_SCENARIO: scenario ?? given.SEED_SCENARIO, SEED_WORLD: seed?.text };
    const { settings, credentials } = startingWorld(runtime, chosen);
    return { runtime, settings, side, program, patienceMs, environment: environmentWith("", credentials) };
  } catch (error) {
    const [, complaint] = /the setting SEED_SCENARIO (.*)/.exec((error as Error).message) ?? [];
    throw scenario && complaint ? new UsageError(`--scenario ${complaint}`) : error;
  }
}

function choose(cases: Case[], { text }: Invocation): Case[] {
  const patternsOf = (flag: string): string[] =>
    text(flag)
      ?.split(/[,\s]+/)
      .filter(Boolean) ?? [];
  const [only, skip] = [patternsOf("only"), patternsOf("skip")];
  const matchesNothing = (pattern: string): boolean => !cases.some((it) => matches(pattern, it));
  const complaint = (pattern: string): string => `${JSON.stringify(pattern)} matches no case. See them with --list.`;
  const mistyped = only.find(matchesNothing);
  if (mistyped) throw new UsageError(`--only ${complaint(mistyped)}`);
  for (const pattern of skip.filter(matchesNothing)) warn(`--skip ${complaint(pattern)}`);
  const isAmong = (patterns: string[], it: Case): boolean => patterns.some((pattern) => matches(pattern, it));
  const chosen = cases.filter((it) => (only.length === 0 || isAmong(only, it)) && !isAmong(skip, it));
  if (chosen.length === 0) throw new UsageError("No case is left to run. See them with --list.");
  return chosen;
}

/** It is tried before the drill too, so that a wrong path costs no run. */
function writeJunit({ text }: Invocation, xml: string): void {
  const file = text("junit");
  if (file === undefined) return;
  try {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, xml);
  } catch (error) {
    throw new UsageError(`--junit: can't write ${JSON.stringify(file)} (${(error as NodeJS.ErrnoException).code}).`);
  }
}

function reportCleanFailure(invocation: Invocation, { failure, output }: CleanFailure): number {
  writeJunit(invocation, cleanFailureAsJunit({ failure, output }));
  if (invocation.json) print(JSON.stringify({ passed: false, clean: { failure, output }, causes: [], cases: [] }));
  warn([`The clean run failed. ${failure}`, ...lastLines(output, 20).map((line) => `  ${line}`)].join("\n"));
  return EXIT.refused;
}

function introduce({ calls, events, commandMs, expectation }: Lesson, cases: Case[]): void {
  const seconds = (commandMs / 1000).toFixed(1);
  warn(
    `Clean run: ${counted(calls, "call")} and ${counted(events, "event")} in ${seconds} s. ${counted(cases.length, "case")} to drill.`,
  );
  const kinds = expectation.baseline.unsteadyKinds.map((kind) => `${kind}s`);
  if (kinds.length > 0) warn(`The two clean runs left different ${kinds.join(" and ")}, so those are not compared.`);
  for (const rule of expectation.knownErrors) warn(`The clean run's report already has the error ${rule}.`);
}

/** On a terminal, one line that keeps changing. In a log, a line for each case. */
function progressOf(total: number): { onStart(troubled: Case): void; onResult(result: Result): void; end(): void } {
  const { stderr } = process;
  let done = 0;
  let failed = 0;
  const rewrite = (text: string): void => {
    if (stderr.isTTY) stderr.write(`\r\u001b[K${text.slice(0, (stderr.columns || 80) - 1)}`);
  };
  return {
    onStart: ({ id }) => rewrite(`${done}/${total}, ${failed} failed: ${id}`),
    onResult({ id, status }) {
      done++;
      if (status === "failed") failed++;
      if (!stderr.isTTY) warn(`${String(done).padStart(String(total).length)}/${total} ${status.padEnd(7)} ${id}`);
    },
    end: () => (stderr.isTTY ? rewrite("\n") : warn("")),
  };
}

async function drillWith(invocation: Invocation): Promise<number> {
  const jobs = numberFrom(invocation, "jobs", /^\d+$/, MOST_JOBS, 1);
  const setup = await setupFor(invocation);
  writeJunit(invocation, cleanFailureAsJunit({ failure: "The drill did not get to its end.", output: "" }));
  warn("Running the command twice with no trouble…");
  const lesson = await learn(setup);
  if ("failure" in lesson) return reportCleanFailure(invocation, lesson);
  const cases = choose(lesson.cases, invocation);
  introduce(lesson, cases);
  if (invocation.has("list")) {
    const width = Math.max(...cases.map(({ id }) => id.length));
    const data = { cases: cases.map(({ id, trouble, method, done }) => ({ id, trouble, method, done })) };
    print(
      invocation.json ? JSON.stringify(data) : cases.map(({ id, done }) => `${id.padEnd(width)}  ${done}`).join("\n"),
    );
    return EXIT.ok;
  }
  const progress = progressOf(cases.length);
  const results = await runCases(setup, lesson, { cases, jobs, ...progress });
  progress.end();
  print(invocation.json ? JSON.stringify(asData(results, lesson)) : asText(results));
  writeJunit(invocation, asJunit(results));
  return results.some(({ status }) => status === "failed") ? EXIT.refused : EXIT.ok;
}

export async function runDrill(invocation: Invocation): Promise<number> {
  // The commands are in process groups of their own, where a signal to us doesn't reach. Exiting ends them.
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT"] as const) {
    process.on(signal, () => process.exit(SIGNALLED + constants.signals[signal]));
  }
  try {
    return await drillWith(invocation);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).syscall?.startsWith("spawn"))
      return explain(invocation.program[0], error as Error);
    throw error;
  }
}
