// What the drill says on standard error while it works.
import type { Schedule } from "../drill/drill.js";
import type { Lesson } from "../drill/lesson.js";
import type { Case } from "../drill/case.js";
import { counted, plural } from "../drill/words.js";
import { warn } from "./command.js";

export function introduce({ runs, events, commandMs, expectation }: Lesson, cases: Case[]): void {
  const seen = `${counted(runs[0].calls.length, "call")} and ${counted(events, "event")}`;
  warn(`Clean run: ${seen} in ${(commandMs / 1000).toFixed(1)} s. ${counted(cases.length, "case")} to drill.`);
  const kinds = expectation.baseline.unsteadyKinds.map(plural);
  if (kinds.length > 0) warn(`The two clean runs left different ${kinds.join(" and ")}, so those are not compared.`);
  for (const rule of expectation.knownErrors) warn(`The clean run's report already has the error ${rule}.`);
}

/** On a terminal, one line that keeps changing. In a log, a line for each case. */
export function progressOf(total: number): Pick<Schedule, "onStart" | "onProof" | "onResult"> & { end(): void } {
  const { stderr } = process;
  let done = 0;
  let failed = 0;
  const rewrite = (text: string): void => {
    if (stderr.isTTY) stderr.write(`\r\u001b[K${text.slice(0, (stderr.columns || 80) - 1)}`);
  };
  const show = (activity: string): void => rewrite(`${done}/${total}, ${failed} failed: ${activity}`);
  return {
    onStart: ({ id }) => show(id),
    onProof: () => show("running a case again, to be sure"),
    onResult({ id, status }) {
      done++;
      if (status === "failed") failed++;
      if (!stderr.isTTY) warn(`${String(done).padStart(String(total).length)}/${total} ${status.padEnd(7)} ${id}`);
    },
    end: () => (stderr.isTTY ? rewrite("\n") : warn("")),
  };
}
