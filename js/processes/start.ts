// Starts a command of the user's in the same way on every system.
import { type ChildProcess, spawn, type SpawnOptions } from "node:child_process";
import spawnProgram from "cross-spawn";

export const ON_WINDOWS = process.platform === "win32";

/** `$NAME`, `${NAME}` or `${NAME:-default}`. Any other variable is the user's, in the spelling of their shell. */
const OUR_VARIABLE = /\$(PORT|RAILS_SANDBOX_\w+)\b|\$\{(PORT|RAILS_SANDBOX_\w+)(?::?-([^}]*))?\}/g;

/** cmd.exe would leave the name of an unset variable in the line. */
export const forCmd = (line: string, env: NodeJS.ProcessEnv): string =>
  line.replaceAll(OUR_VARIABLE, (_, bare?: string, braced?: string, otherwise = "") => {
    const name = bare ?? braced ?? "";
    return env[name] ? `%${name}%` : otherwise;
  });

/** `command` is a program with its arguments, or a line for the system's shell. */
export function start(command: string[] | string, options: SpawnOptions & { env: NodeJS.ProcessEnv }): ChildProcess {
  // Node's own spawn can't start npm, npx or any other .cmd file on Windows.
  if (typeof command !== "string") return spawnProgram(command[0] ?? "", command.slice(1), options);
  // cross-spawn takes a shell's exit code 1 for a missing program.
  return spawn(ON_WINDOWS ? forCmd(command, options.env) : command, { ...options, shell: true });
}
