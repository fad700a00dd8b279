// Runs the cases, several at once where that is allowed, and pauses them while a failure is being proved.
import { Inquiry, type Result } from "./inquiry.js";
import type { CleanFailure, Lesson } from "./lesson.js";
import type { Pace } from "./pace.js";
import type { Case } from "./case.js";

export interface Schedule {
  cases: Case[];
  pace: Pace;
  /** Whether this result ends the drill. */
  bailsAt(result: Result): boolean;
  onStart(troubled: Case): void;
  onProof(): void;
  /** Once for each case that was dealt with, when its failure, if any, has been proved. */
  onResult(result: Result): void;
}

export interface Drilled {
  /** One for each case. */
  results: Result[];
  /** Set if the command stopped passing with no trouble. */
  breakdown: CleanFailure | undefined;
}

const skipped = (troubled: Case, reason: string): Result => ({ ...troubled, status: "skipped", reason });

/** After an interruption it resolves to what was found until then. */
export async function runCases(lesson: Lesson, schedule: Schedule): Promise<Drilled> {
  const { cases, pace } = schedule;
  const { signal } = lesson.setup;
  const inquiry = new Inquiry(lesson, pace);
  const waiting = [...cases];
  const running = new Set<Promise<void>>();
  const passedOver = new Map<Case, Result>();
  const untold: Case[] = [];
  let hasBailed = false;
  const resultOf = (troubled: Case): Result | undefined => passedOver.get(troubled) ?? inquiry.resultOf(troubled);

  async function runCase(troubled: Case): Promise<void> {
    if (troubled.trouble === "no_answer" && inquiry.hasStoppedFor("waiting")) {
      const reason = "an earlier call had no time-out, and each would take the whole patience";
      passedOver.set(troubled, skipped(troubled, reason));
    } else {
      schedule.onStart(troubled);
      await inquiry.try(troubled);
    }
    untold.push(troubled);
  }

  function tell(): void {
    for (const result of untold.splice(0).flatMap((it) => resultOf(it) ?? [])) {
      schedule.onResult(result);
      hasBailed ||= schedule.bailsAt(result);
    }
  }

  function startMore(): void {
    if (hasBailed || inquiry.breakdown) return;
    for (const troubled of waiting.splice(0, Math.max(pace.jobs - running.size, 0))) {
      const run: Promise<void> = runCase(troubled).finally(() => running.delete(run));
      running.add(run);
    }
  }

  try {
    for (startMore(); running.size > 0; startMore()) {
      await Promise.race(running);
      if (inquiry.needsProof) {
        await Promise.all(running);
        schedule.onProof();
        await inquiry.prove();
      }
      tell();
    }
    await inquiry.conclude();
  } catch (error) {
    await Promise.allSettled(running);
    if (!signal.aborted) throw error;
  }
  const { breakdown } = inquiry;
  const reason = signal.aborted
    ? "the drill was interrupted"
    : breakdown
      ? "the command no longer passed with no trouble"
      : "--bail stopped the drill";
  return { results: cases.map((it) => resultOf(it) ?? skipped(it, reason)), breakdown };
}
