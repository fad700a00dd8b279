// What the drill says on standard error while it works.
import type { CleanRuns } from "../drill/clean/record.js";
import type { Progress } from "../drill/drill.js";
import { statusOf } from "../drill/known/gate.js";
import type { Case, Gate, Result, Trace } from "../drill/model.js";
import { commandFor, type CommandLine } from "../drill/report/again.js";
import { asNews } from "../drill/report/text.js";
import { duringTest, isFinding, ownCalls } from "../drill/trace.js";
import { counted, plural } from "../drill/words.js";
import type { HookFailure } from "../processes/hook.js";
import { ending, under } from "../processes/output.js";
import { warn } from "./command.js";

export function introduce({ traces: [first], commandMs, expectation }: CleanRuns, cases: Case[]): void {
  const seen = `${counted(duringTest(ownCalls(first)).length, "call")} and ${counted(first.events.length, "event")}`;
  warn(`Clean run: ${seen} in ${(commandMs / 1000).toFixed(1)} s. ${counted(cases.length, "case")} to drill.`);
  const kinds = expectation.baseline.unsteadyKinds.map(plural);
  if (kinds.length > 0) warn(`The two clean runs left different ${kinds.join(" and ")}, so those are not compared.`);
  for (const rule of expectation.knownErrors) warn(`The clean run's report already has the error ${rule}.`);
}

/** From here on a wait is worth a remark. */
const LONG_PATIENCE_MS = 10_000;

const tookWholePatience = ({ command, wasWatched, endedAt, patienceMs }: Trace): boolean =>
  (command.stoppedFor !== undefined || wasWatched) && endedAt >= patienceMs && patienceMs >= LONG_PATIENCE_MS;

/** The line that keeps changing on a terminal. */
function rewrite(text: string): void {
  const { stderr } = process;
  if (stderr.isTTY) stderr.write(`\r\u001b[K${text.slice(0, (stderr.columns || 80) - 1)}`);
}

function say(lines: string | string[]): void {
  rewrite("");
  warn(lines);
}

/** It would fail in the same way after every run, so only its first failure is told. */
export function afterFailureTeller(): (failure: HookFailure) => void {
  let hasTold = false;
  return ({ message, output }) => {
    if (!hasTold) say(under(`${message} The drill goes on, but a run may have left something behind.`, ending(output)));
    hasTold = true;
  };
}

/** On a terminal, one line that keeps changing. In a log, a line for each case. Each cause is told once it is proved. */
export function progressOf(
  total: number,
  gate: Gate,
  commandLine: CommandLine,
  isBrief: boolean,
): Progress & { end(): void } {
  const { isTTY } = process.stderr;
  const told = new Set<string>();
  let done = 0;
  let failed = 0;
  let hasToldOfWaits = false;
  const show = (activity: string): void => rewrite(`${done}/${total}, ${failed} failed: ${activity}`);

  function tellOfCause({ troubled, verdict }: Result): void {
    if (!isFinding(verdict)) return;
    const kind = `${verdict.status} ${verdict.cause}`;
    if (told.has(kind)) return;
    told.add(kind);
    const news = asNews(verdict, troubled.id, commandFor(troubled, commandLine), gate);
    say(isBrief ? news[0] : news);
  }

  return {
    onStart: ({ id }) => show(id),
    onConfirm: () => show("running a case again, to be sure"),
    onResult(result) {
      const {
        troubled: { id },
        verdict,
        trace,
      } = result;
      const status = statusOf(verdict, gate);
      done++;
      if (status === "failed") failed++;
      if (!isTTY && !isBrief) warn(`${String(done).padStart(String(total).length)}/${total} ${status.padEnd(7)} ${id}`);
      if (status !== "known") tellOfCause(result);
      if (hasToldOfWaits || !trace || !tookWholePatience(trace) || done === total) return;
      hasToldOfWaits = true;
      say(`${id} took the whole --patience, and more cases may. Lower that, or add --bail or --jobs auto.`);
    },
    end: () => say(""),
  };
}
