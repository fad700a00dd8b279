// What the drill says on standard error while it works.
import type { CleanRuns } from "../drill/clean/record.js";
import type { Progress } from "../drill/drill.js";
import type { Case, Trace } from "../drill/model.js";
import { duringTest, ownCalls } from "../drill/trace.js";
import { counted, plural } from "../drill/words.js";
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

/** On a terminal, one line that keeps changing. In a log, a line for each case. */
export function progressOf(total: number): Progress & { end(): void } {
  const { stderr } = process;
  let done = 0;
  let failed = 0;
  let hasToldOfWaits = false;
  const rewrite = (text: string): void => {
    if (stderr.isTTY) stderr.write(`\r\u001b[K${text.slice(0, (stderr.columns || 80) - 1)}`);
  };
  const show = (activity: string): void => rewrite(`${done}/${total}, ${failed} failed: ${activity}`);
  return {
    onStart: ({ id }) => show(id),
    onConfirm: () => show("running a case again, to be sure"),
    onResult({ troubled: { id }, verdict: { status }, trace }) {
      done++;
      if (status === "failed") failed++;
      if (!stderr.isTTY) warn(`${String(done).padStart(String(total).length)}/${total} ${status.padEnd(7)} ${id}`);
      if (hasToldOfWaits || !trace || !tookWholePatience(trace) || done === total) return;
      hasToldOfWaits = true;
      rewrite("");
      warn(`${id} took the whole --patience, and more cases may. Lower that, or add --bail or --jobs auto.`);
    },
    end: () => (stderr.isTTY ? rewrite("\n") : warn("")),
  };
}
