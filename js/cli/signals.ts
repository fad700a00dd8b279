// Ending on a signal, for a command that has processes of its own to end first.
import { constants } from "node:os";

const SIGNALLED = 128;

/** As a shell reports it. */
export const exitCodeOf = (signal: NodeJS.Signals): number => SIGNALLED + constants.signals[signal];

/** From now on a signal to end doesn't end the process, but aborts this. Its `reason` is the signal's name. */
export function abortOnSignal(controller = new AbortController()): AbortSignal {
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT", "SIGBREAK"])
    process.on(signal, () => controller.abort(signal));
  return controller.signal;
}
