// From the drill's flags to its exit code.
import { setMaxListeners } from "node:events";
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { asData, caseAsData, nothingAsData } from "../drill/data.js";
import { runCases } from "../drill/drill.js";
import { asHtml, messageAsHtml } from "../drill/html.js";
import { asJunit, cleanFailureAsJunit, listAsJunit, unfinishedAsJunit } from "../drill/junit.js";
import { type CleanFailure, Lesson } from "../drill/lesson.js";
import { failsDrill, outcomeOf } from "../drill/outcome.js";
import { findPace, fixedPace } from "../drill/pace.js";
import { asText } from "../drill/summary.js";
import type { Case } from "../drill/case.js";
import { inSeconds } from "../drill/words.js";
import { withOutput } from "../processes/output.js";
import { explain } from "./child.js";
import { EXIT, type Invocation, print, UsageError, warn } from "./command.js";
import { choose, hasOneUrl, jobsOf, setupFor } from "./drill-flags.js";
import { introduce, progressOf } from "./drill-progress.js";
import { abortOnSignal, exitCodeOf } from "./signals.js";

/** From here on, a drill whose runs took turns is told of `--jobs auto`. */
const SLOW_MS = 15_000;

function writeFiles({ text }: Invocation, contents: Record<"junit" | "html", () => string>): void {
  for (const [flag, render] of Object.entries(contents)) {
    const file = text(flag);
    if (file === undefined) continue;
    const content = render();
    try {
      mkdirSync(dirname(file), { recursive: true });
      writeFileSync(file, content);
    } catch (error) {
      throw new UsageError(
        `--${flag}: can't write ${JSON.stringify(file)} (${(error as NodeJS.ErrnoException).code}).`,
      );
    }
  }
}

const writeUnfinished = (invocation: Invocation, message: string): void =>
  writeFiles(invocation, { junit: () => unfinishedAsJunit(message), html: () => messageAsHtml([message]) });

function reportCleanFailure(invocation: Invocation, failed: CleanFailure): number {
  const { failure, output, appOutput } = failed;
  const lines = [
    ...withOutput(`The clean run failed. ${failure}`, output),
    ...(appOutput?.trim() ? withOutput("The app's last output:", appOutput) : []),
  ];
  writeFiles(invocation, { junit: () => cleanFailureAsJunit(failed), html: () => messageAsHtml(lines) });
  if (invocation.json) print(JSON.stringify(nothingAsData(failed)));
  warn(lines);
  return EXIT.refused;
}

function list(invocation: Invocation, cases: Case[]): number {
  const width = Math.max(...cases.map(({ id }) => id.length));
  const lines = cases.map(({ id, done }) => `${id.padEnd(width)}  ${done}`);
  writeFiles(invocation, {
    junit: () => listAsJunit(cases),
    html: () => messageAsHtml(["--list found these cases.", ...lines]),
  });
  print(invocation.json ? JSON.stringify({ cases: cases.map(caseAsData) }) : lines);
  return EXIT.ok;
}

async function drillWith(invocation: Invocation, lesson: Lesson, jobs: number | "auto"): Promise<number> {
  const startedAt = performance.now();
  // A wrong path then costs no run, and no earlier drill's file is taken for this one's.
  writeUnfinished(invocation, "The drill did not get to its end.");
  warn("Running the command twice with no trouble…");
  const failed = await lesson.learn();
  if (failed) return reportCleanFailure(invocation, failed);
  const cases = choose(lesson, invocation);
  introduce(lesson, cases);
  if (invocation.has("list")) return list(invocation, cases);

  const pace = jobs === "auto" ? await findPace(lesson, cases.length) : fixedPace(jobs);
  if (jobs === "auto" && pace.jobs > 1) warn(`Runs can overlap. Starting with ${pace.jobs} at once.`);
  const [isStrict, bails] = [invocation.has("strict"), invocation.has("bail")];
  const progress = progressOf(cases.length);
  const drilled = await runCases(lesson, {
    cases,
    pace,
    bailsAt: (it) => bails && failsDrill(it, isStrict),
    ...progress,
  });
  progress.end();

  const outcome = outcomeOf(drilled, lesson, isStrict, performance.now() - startedAt);
  if (pace.remark) warn([pace.remark, ""]);
  const couldOverlap = invocation.text("jobs") === undefined && !hasOneUrl(invocation) && cases.length > 2;
  if (couldOverlap && outcome.elapsedMs > SLOW_MS)
    warn([`That took ${inSeconds(outcome.elapsedMs)}, one run at a time. Try --jobs auto.`, ""]);
  print(invocation.json ? JSON.stringify(asData(outcome)) : asText(outcome));
  writeFiles(invocation, { junit: () => asJunit(outcome), html: () => asHtml(outcome) });
  if (outcome.wasInterrupted) return exitCodeOf(lesson.setup.signal.reason);
  return outcome.hasPassed ? EXIT.ok : EXIT.refused;
}

export async function runDrill(invocation: Invocation): Promise<number> {
  // The commands are in process groups of their own, where a signal to us doesn't reach. Each run ends its own.
  const signal = abortOnSignal();
  setMaxListeners(0, signal);
  const jobs = jobsOf(invocation);
  const setup = await setupFor(invocation, signal);
  try {
    return await drillWith(invocation, new Lesson(setup), jobs);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).syscall?.startsWith("spawn"))
      return explain(invocation.program[0], error as Error);
    if (!signal.aborted) throw error;
    const message = "The drill was interrupted before it ran any case.";
    writeUnfinished(invocation, message);
    print(invocation.json ? JSON.stringify(nothingAsData()) : message);
    return exitCodeOf(signal.reason);
  } finally {
    await setup.venue.close();
  }
}
