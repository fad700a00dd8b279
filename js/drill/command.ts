// Runs the user's command once, and ends whatever it leaves running.
import { type ChildProcess, spawnSync } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import { stripVTControlCharacters } from "node:util";
import spawn from "cross-spawn";

export interface Ending {
  /** The exit code, or the name of the signal. */
  exit: number | string;
  /** The end of what it wrote to both streams. */
  output: string;
}

export interface RunningCommand {
  ended: Promise<Ending>;
  kill(): void;
}

const KEPT_CHARACTERS = 16_384;
/** A process that has left the group may hold the pipes open for good. */
const LAST_OUTPUT_MS = 250;
const ON_WINDOWS = process.platform === "win32";

const running = new Set<ChildProcess>();

function killTree(child: ChildProcess): void {
  if (!running.has(child) || child.pid === undefined) return;
  try {
    if (ON_WINDOWS) spawnSync("taskkill", ["/pid", String(child.pid), "/t", "/f"]);
    else process.kill(-child.pid, "SIGKILL");
  } catch {
    // Nothing of the group was left.
  }
}

process.on("exit", () => running.forEach(killTree));

export function startCommand(
  [program = "", ...args]: string[],
  env: NodeJS.ProcessEnv,
  onOutput: () => void,
): RunningCommand {
  // A process group of its own lets one signal reach its children too.
  const child = spawn(program, args, { env, stdio: ["ignore", "pipe", "pipe"], detached: !ON_WINDOWS });
  running.add(child);
  let output = "";
  for (const stream of [child.stdout, child.stderr]) {
    stream?.setEncoding("utf8").on("data", (text: string) => {
      output = (output + text).slice(-KEPT_CHARACTERS);
      onOutput();
    });
  }
  const closed = new Promise((resolve) => child.on("close", resolve));
  const exited = new Promise<Ending["exit"]>((resolve, reject) => {
    child.on("error", reject).on("exit", (code, signal) => resolve(code ?? signal ?? 0));
  });
  const ended = exited.then(async (exit) => {
    killTree(child);
    await Promise.race([closed, sleep(LAST_OUTPUT_MS, undefined, { ref: false })]);
    child.stdout?.destroy();
    child.stderr?.destroy();
    return { exit, output: stripVTControlCharacters(output) };
  });
  return { ended: ended.finally(() => running.delete(child)), kill: () => killTree(child) };
}
