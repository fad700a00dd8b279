// The app is killed and started again. No fault of the core can do that.
import { appRestarts } from "../checks/command.js";
import { howFarItGot } from "../checks/progress.js";
import { crash } from "../diagnose/crash.js";
import { AT_A_CALL, NO_EVENT } from "../diagnose/firing.js";
import type { Firing, Mistake, Trouble } from "../model.js";
import { AS_IN_A_CLEAN_RUN, isWrite, RESEND_SOON } from "./entry.js";

const CRASH = {
  deep: "each",
  needs: "app",
  outlastsTest: true,
  checks: [appRestarts, howFarItGot, ...AS_IN_A_CLEAN_RUN],
} satisfies Partial<Trouble>;

const REPEATS_AFTER_CRASH: Mistake = {
  cause: "repeats_after_crash",
  title: "A write is repeated after a crash",
  fix: "The app can die between a write and its own note of it. Read what exists before you write, on the first try too.",
};

const atTheKill = (whyNot: string): Firing => ({
  at: ({ downtime }) => downtime?.at,
  whyNot,
  whyVoid: ({ downtime }) =>
    downtime?.hasSurvived ? "the app still listened after SIGKILL, as one in a container does; see --kill" : undefined,
});

export const CRASHES: Trouble[] = [
  {
    ...CRASH,
    name: "crash_after_write",
    at: ["each call"],
    fits: isWrite,
    inject: (place) => [{ place, action: { kind: "kill" } }, RESEND_SOON],
    firing: atTheKill(AT_A_CALL.whyNot),
    explanations: [
      crash(
        {
          cause: "loses_work_in_crash",
          title: "Work that a crash cut off is not finished",
          fix: "Store a task before you begin it, such as in RAILS_SANDBOX_RUN_DIR. At start, take up every unfinished task, and let it read what exists.",
        },
        REPEATS_AFTER_CRASH,
      ),
    ],
    words: { done: "took effect, and the app was killed before the response and started again" },
  },
  {
    ...CRASH,
    name: "crash_after_event",
    at: ["each event"],
    inject: (place) => [{ place, action: { kind: "kill" } }, { place, action: { kind: "slow handler" } }, RESEND_SOON],
    firing: atTheKill(NO_EVENT),
    explanations: [
      crash(
        {
          cause: "loses_acknowledged_event",
          title: "Work is lost in a crash just after an event was acknowledged",
          fix: "An event that got a 2xx never comes again. Store it, or do its work, before you answer. At start, take up every unfinished task.",
        },
        REPEATS_AFTER_CRASH,
      ),
    ],
    words: { done: "was acknowledged, and the app was killed at once and started again" },
  },
];
