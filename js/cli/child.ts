// Runs a user's command as a shell would: on our streams, with our signals, and to a shell's exit code.
import type { ChildProcess } from "node:child_process";
import { warn } from "./command.js";
import { exitCodeOf } from "./signals.js";

const NOT_RUNNABLE = 126;
const NOT_FOUND = 127;

const ON_WINDOWS = process.platform === "win32";
const SIGNALS: NodeJS.Signals[] = ON_WINDOWS
  ? ["SIGINT", "SIGBREAK", "SIGTERM"]
  : ["SIGINT", "SIGQUIT", "SIGTERM", "SIGHUP", "SIGUSR2"];

/** A terminal sends these to the command too, and a second one would cut the command's clean-up short. */
const FROM_KEYS = ["SIGINT", "SIGQUIT", "SIGBREAK"];

/** Says why a command could not be started, and returns the exit code that a shell would. */
export function explain(program: string, { code, message }: NodeJS.ErrnoException): number {
  const name = JSON.stringify(program);
  if (code === "ENOENT") {
    const fix = /\s/.test(program)
      ? "Give the program and its arguments as separate words, or run a shell: " +
        (ON_WINDOWS ? 'cmd /c "..."' : "sh -c '...'")
      : "Check the spelling, and that it is installed and on the PATH.";
    warn(`There is no command ${name}. ${fix}`);
    return NOT_FOUND;
  }
  warn(`Can't run ${name}: ${code === "EACCES" ? "it is not an executable file" : message}.`);
  return NOT_RUNNABLE;
}

/** `command` is a program with its arguments, or a line for the shell. Resolves to the exit code. */
export async function runChild(command: string[] | string, env: NodeJS.ProcessEnv): Promise<number> {
  const { start } = await import("../processes/start.js");
  let child: ChildProcess | undefined;
  const witness = ON_WINDOWS ? undefined : new (await import("./group-witness.js")).GroupWitness();
  const passOn = async (signal: NodeJS.Signals): Promise<void> => {
    const hasReachedCommand = FROM_KEYS.includes(signal) && (!witness || (await witness.sawSignal()));
    if (!hasReachedCommand) child?.kill(signal);
  };
  for (const signal of SIGNALS) process.on(signal, passOn);
  try {
    return await new Promise<number>((resolve, reject) => {
      child = start(command, { env, stdio: "inherit" });
      child.on("error", reject);
      child.on("exit", (code, signal) => resolve(signal ? exitCodeOf(signal) : (code ?? 0)));
    });
  } catch (error) {
    return explain([command].flat()[0] ?? "", error as Error);
  } finally {
    witness?.dismiss();
    for (const signal of SIGNALS) process.off(signal, passOn);
  }
}
