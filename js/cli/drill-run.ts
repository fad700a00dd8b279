// From the drill's flags to its exit code.
import { setMaxListeners } from "node:events";
import { BrokenHook, CleanFailure } from "../drill/clean/record.js";
import { drill, prepare } from "../drill/drill.js";
import type { Gate } from "../drill/model.js";
import type { FailedCase } from "../drill/plan/last-failed.js";
import { choose, NoSuchCase } from "../drill/plan/plan.js";
import { nothingAsData } from "../drill/report/json.js";
import { reportOf } from "../drill/report/model.js";
import { findPace, fixedPace } from "../drill/run/pace.js";
import { runOnce, type Setup } from "../drill/run/run.js";
import { inSeconds } from "../drill/words.js";
import { survivors } from "../processes/supervised.js";
import { explain } from "./child.js";
import { EXIT, type Invocation, print, UsageError, warn } from "./command.js";
import { commandLineOf } from "./drill-again.js";
import { jobsOf, patternsOf, setupFor } from "./drill-flags.js";
import { accept, gateOf } from "./drill-known.js";
import { recall, remember } from "./drill-memory.js";
import { reportCleanFailure, reportList, reportNothingFailed, reportResults, writeUnfinished } from "./drill-output.js";
import { afterFailureTeller, introduce, progressOf } from "./drill-progress.js";
import { abortOnSignal, exitCodeOf } from "./signals.js";

/** From here on, a drill whose runs took turns is told of `--jobs auto`. */
const SLOW_MS = 15_000;

const SURVIVOR = "survivor";

const exitCodeAfter = ({ reason }: AbortSignal): number =>
  reason === SURVIVOR ? EXIT.unavailable : exitCodeOf(reason);

function stopFor(invocation: Invocation, failure: CleanFailure): number {
  remember(invocation);
  return reportCleanFailure(invocation, failure);
}

interface Choices {
  jobs: number | "auto";
  gate: Gate;
  /** Under `--last-failed`, if there is a record. */
  failed: FailedCase[] | undefined;
}

async function drillWith(invocation: Invocation, setup: Setup, { jobs, gate, failed }: Choices): Promise<number> {
  const { settings, signal } = setup;
  const startedAt = performance.now();
  // A wrong path then costs no run, and no earlier drill's file is taken for this one's.
  writeUnfinished(invocation, "The drill did not get to its end.");
  warn("Running the command twice with no trouble…");
  const prepared = await prepare((plan) => runOnce(setup, plan), settings);
  if (prepared instanceof CleanFailure) return stopFor(invocation, prepared);
  const cases = choose(prepared.plan, { ...patternsOf(invocation), failed }, settings, warn);
  introduce(prepared.clean, cases);
  if (invocation.has("list")) return reportList(invocation, cases);

  const pace = jobs === "auto" ? await findPace(prepared.clean, cases.length) : fixedPace(jobs);
  if (jobs === "auto" && pace.jobs > 1) warn(`Runs can overlap. Starting with ${pace.jobs} at once.`);
  const commandLine = commandLineOf(invocation);
  const progress = progressOf(cases.length, gate, commandLine, invocation.has("brief"));
  const drilled = await drill(prepared, { cases, pace, bails: invocation.has("bail"), gate, signal, progress });
  progress.end();

  const report = reportOf(drilled, commandLine, gate, performance.now() - startedAt);
  remember(invocation, report);
  if (pace.remark) warn([pace.remark, ""]);
  const couldOverlap = invocation.text("jobs") === undefined && !settings.hasOneAddress && cases.length > 2;
  if (couldOverlap && report.elapsedMs > SLOW_MS)
    warn([`That took ${inSeconds(report.elapsedMs)}, one run at a time. Try --jobs auto.`, ""]);
  reportResults(invocation, report);
  accept(report);
  if (report.stop === "interrupted") return exitCodeAfter(signal);
  return report.hasPassed ? EXIT.ok : EXIT.refused;
}

export async function runDrill(given: Invocation): Promise<number> {
  const [jobs, gate, wantsFailed] = [jobsOf(given), gateOf(given), given.has("last-failed")];
  const failed = wantsFailed ? recall(given) : undefined;
  if (failed?.length === 0) return reportNothingFailed(given);
  if (wantsFailed && !failed) warn("No failed case of this command is on record for this folder, so every case runs.");
  // A case that failed in a deep drill is judged in the same way again.
  const isDeep = given.has("deep") || Boolean(failed?.some((it) => it.isDeep));
  const invocation = { ...given, has: (flag: string) => (flag === "deep" ? isDeep : given.has(flag)) };
  // The commands are in process groups of their own, where a signal to us doesn't reach. Each run ends its own.
  const stopping = new AbortController();
  const signal = abortOnSignal(stopping);
  // Every further run would leave one more.
  survivors.on("found", (message) => (warn(message), stopping.abort(SURVIVOR)));
  setMaxListeners(0, signal);
  const setup = await setupFor(invocation, signal, afterFailureTeller());
  try {
    return await drillWith(invocation, setup, { jobs, gate, failed });
  } catch (thrown) {
    const error = thrown as NodeJS.ErrnoException;
    if (error instanceof UsageError) throw error;
    if (error instanceof BrokenHook) return stopFor(invocation, error);
    const message = signal.aborted
      ? "The drill was interrupted before it ran any case."
      : `The drill stopped: ${error.message}`;
    writeUnfinished(invocation, message);
    if (error instanceof NoSuchCase) throw new UsageError(error.message);
    if (error.syscall?.startsWith("spawn")) return explain(invocation.program[0], error);
    if (!signal.aborted) throw error;
    print(invocation.json ? JSON.stringify(nothingAsData("interrupted")) : message);
    return exitCodeAfter(signal);
  } finally {
    await setup.address.close();
  }
}
