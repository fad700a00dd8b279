// Decides when a command has had long enough.
import type { CommandEnd, RunPlan } from "../model.js";

type Reason = NonNullable<CommandEnd["stoppedFor"]>;

/** A client whose time-out equals the patience must get to act on it, also among other runs. */
const TIME_TO_ACT_MS = 500;

export class Watchdog {
  stoppedFor: Reason | undefined;
  #plan: RunPlan;
  #stop: () => void;
  #deadline: NodeJS.Timeout | undefined;
  #quiet: NodeJS.Timeout | undefined;
  #isDeadlineFixed = false;

  constructor(plan: RunPlan, stop: () => void) {
    this.#plan = plan;
    this.#stop = stop;
    this.#setDeadline(plan.totalMs, "hang");
    if (plan.quietMs !== undefined) this.#quiet = this.#stopAfter(plan.quietMs, "hang");
  }

  /** A request, or some output. */
  onActivity(): void {
    this.#quiet?.refresh();
  }

  /** Each failure may start a pause, which gets the whole patience. */
  onTrouble(): void {
    const { enoughMs, totalMs } = this.#plan;
    this.#setDeadline(enoughMs ?? totalMs, enoughMs === undefined ? "hang" : "enough");
    this.#isDeadlineFixed ||= enoughMs !== undefined;
  }

  /** The command now waits for an answer that won't come, or has stopped waiting. */
  onSilence(isWaiting: boolean): void {
    const { patienceMs, jobs, totalMs } = this.#plan;
    this.#setDeadline(isWaiting ? patienceMs + jobs * TIME_TO_ACT_MS : totalMs, isWaiting ? "waiting" : "hang");
  }

  end(): void {
    this.#isDeadlineFixed = true;
    clearTimeout(this.#deadline);
    clearTimeout(this.#quiet);
    this.#quiet = undefined;
  }

  #setDeadline(ms: number, reason: Reason): void {
    if (this.#isDeadlineFixed) return;
    clearTimeout(this.#deadline);
    this.#deadline = this.#stopAfter(ms, reason);
  }

  #stopAfter(ms: number, reason: Reason): NodeJS.Timeout {
    return setTimeout(() => {
      this.stoppedFor ??= reason;
      this.#stop();
    }, ms);
  }
}
