// Runs a command of the user's out of sight, and ends whatever it leaves running.
import { type ChildProcess, spawnSync } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import { stripVTControlCharacters } from "node:util";
import spawn from "cross-spawn";
import type { Exit } from "./exit.js";
import { familyOf } from "./family.js";

/** A test runner may print a failed assertion, and then go on for long. */
const KEPT_CHARACTERS = 262_144;
/** A process that we can't find may hold the pipes open for good. */
const LAST_OUTPUT_MS = 250;
const POLL_MS = 20;
const ON_WINDOWS = process.platform === "win32";

const running = new Set<Supervised>();
process.on("exit", () => running.forEach((it) => it.kill()));

function send(id: number, signal: NodeJS.Signals): void {
  try {
    process.kill(id, signal);
  } catch {
    // It has ended meanwhile.
  }
}

export class Supervised {
  /** Rejects if the program can't be started. */
  readonly exited: Promise<Exit>;
  /** Nothing while its first process runs. */
  exit: Exit | undefined;
  #child: ChildProcess;
  #closed: Promise<unknown>;
  #output = "";
  /** A variable that its descendants inherit, wherever they go. */
  #marker = `RAILS_SANDBOX_PROCESS_${crypto.randomUUID().replaceAll("-", "")}`;

  /** `command` is a program with its arguments, or a line for the shell. */
  constructor(command: string[] | string, environment: NodeJS.ProcessEnv, onOutput?: () => void) {
    const [program = "", ...args] = [command].flat();
    const env = { ...environment, [this.#marker]: "1" };
    // A process group of its own lets one signal reach its children too.
    const options = { env, shell: typeof command === "string", detached: !ON_WINDOWS };
    const child = (this.#child = spawn(program, args, { ...options, stdio: ["ignore", "pipe", "pipe"] }));
    running.add(this);
    for (const stream of [child.stdout, child.stderr]) {
      stream?.setEncoding("utf8").on("data", (text: string) => {
        this.#output = (this.#output + text).slice(-KEPT_CHARACTERS);
        onOutput?.();
      });
    }
    this.#closed = new Promise((resolve) => child.on("close", resolve));
    this.exited = new Promise((resolve, reject) => {
      child.on("error", reject).on("exit", (code, signal) => resolve((this.exit = code ?? signal ?? 0)));
    });
  }

  #family(): number[] {
    const { pid } = this.#child;
    return pid === undefined || ON_WINDOWS ? [] : familyOf(pid, this.#marker);
  }

  /** Whether it, or anything that it started, still runs. */
  get isAlive(): boolean {
    return this.exit === undefined || this.#family().length > 0;
  }

  kill(): void {
    const { pid } = this.#child;
    if (pid === undefined || !running.has(this)) return;
    if (ON_WINDOWS) return void spawnSync("taskkill", ["/pid", String(pid), "/t", "/f"]);
    const killed = new Set<number>();
    // One of them may start another just as it is found.
    for (let found; (found = this.#family().filter((id) => !killed.has(id))).length > 0;) {
      for (const id of found) send(id, "SIGKILL");
      for (const id of found) killed.add(id);
    }
    send(-pid, "SIGKILL");
  }

  /** Stops all of it for a while. */
  async freeze(ms: number): Promise<void> {
    const family = this.#family();
    for (const id of family) send(id, "SIGSTOP");
    await sleep(ms);
    for (const id of family) send(id, "SIGCONT");
  }

  /** Ends all of it, after `graceMs` in which it may end by itself. Resolves to the end of what it wrote. */
  async end(graceMs = 0): Promise<string> {
    const asked = graceMs > 0 ? this.#family() : [];
    for (const id of asked) send(id, "SIGTERM");
    const deadline = performance.now() + graceMs;
    while (asked.length > 0 && this.isAlive && performance.now() < deadline) await sleep(POLL_MS);
    this.kill();
    running.delete(this);
    await Promise.race([this.#closed, sleep(LAST_OUTPUT_MS, undefined, { ref: false })]);
    this.#child.stdout?.destroy();
    this.#child.stderr?.destroy();
    return stripVTControlCharacters(this.#output);
  }
}
