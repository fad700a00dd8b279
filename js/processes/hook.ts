// A short command of the user's, such as that of --before.
import { describeExit } from "./exit.js";
import { Supervised } from "./supervised.js";

export interface HookFailure {
  /** A whole sentence. */
  message: string;
  output: string;
}

export interface Hook {
  /** Resolves once the command itself has ended. What it has put in the background runs on. */
  failure: Promise<HookFailure | undefined>;
  /** Ends that too. */
  end(): Promise<unknown>;
}

export function startHook(
  flag: string,
  command: string,
  environment: NodeJS.ProcessEnv,
  mostMs: number,
  signal?: AbortSignal,
): Hook {
  const running = new Supervised(command, environment);
  const kill = (): void => running.kill();
  let lateness: string | undefined;
  const timer = setTimeout(() => ((lateness = "was still running after --patience, and was ended"), kill()), mostMs);
  signal?.addEventListener("abort", kill);

  async function failure(): Promise<HookFailure | undefined> {
    const ending = await running.exited.then(
      (exit) => (exit === 0 ? undefined : (lateness ?? describeExit(exit))),
      (error: Error) => `could not be started (${error.message})`,
    );
    clearTimeout(timer);
    signal?.removeEventListener("abort", kill);
    return ending ? { message: `The command in --${flag} ${ending}.`, output: await running.lastOutput() } : undefined;
  }
  return { failure: failure(), end: () => running.end() };
}

/** Leaves nothing of it running. */
export function runHook(...args: Parameters<typeof startHook>): Hook["failure"] {
  const hook = startHook(...args);
  return hook.failure.finally(hook.end);
}
