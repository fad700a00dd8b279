// Runs a command of the user's out of sight, and ends whatever it leaves running.
import { type ChildProcess, spawnSync } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import { stripVTControlCharacters } from "node:util";
import spawn from "cross-spawn";
import type { Exit } from "./exit.js";
import { familyOf } from "./family.js";
import { until } from "./until.js";

/** A test runner may print a failed assertion, and then go on for long. */
const KEPT_CHARACTERS = 262_144;
/** A process that we can't find may hold the pipes open for good. */
const LAST_OUTPUT_MS = 250;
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

interface Options {
  onOutput?(): void;
  /** Some servers exit once their standard input is closed. */
  keepsInputOpen?: boolean;
}

export class Supervised {
  /** Rejects if the program can't be started. */
  readonly exited: Promise<Exit>;
  /** Nothing while its first process runs. */
  exit: Exit | undefined;
  #child: ChildProcess;
  #closed: Promise<unknown>;
  #output = "";
  /** Saves looking through all processes again. */
  #hasDiedOut = false;
  /** A variable that its descendants inherit, wherever they go. */
  #marker = `RAILS_SANDBOX_PROCESS_${crypto.randomUUID().replaceAll("-", "")}`;

  /** `command` is a program with its arguments, or a line for the shell. */
  constructor(command: string[] | string, environment: NodeJS.ProcessEnv, { onOutput, keepsInputOpen }: Options = {}) {
    const [program = "", ...args] = [command].flat();
    const env = { ...environment, [this.#marker]: "1" };
    // A process group of its own lets one signal reach its children too.
    const options = { env, shell: typeof command === "string", detached: !ON_WINDOWS };
    const child = (this.#child = spawn(program, args, {
      ...options,
      stdio: [keepsInputOpen ? "pipe" : "ignore", "pipe", "pipe"],
    }));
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
    const family = pid === undefined || ON_WINDOWS || this.#hasDiedOut ? [] : familyOf(pid, this.#marker);
    this.#hasDiedOut = family.length === 0 && this.exit !== undefined && !ON_WINDOWS;
    return family;
  }

  /** Resolves to the end of what it wrote, and leaves running what it has started. */
  async lastOutput(): Promise<string> {
    await Promise.race([this.#closed, sleep(LAST_OUTPUT_MS, undefined, { ref: false })]);
    return stripVTControlCharacters(this.#output);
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
    if (!this.#hasDiedOut) send(-pid, "SIGKILL");
  }

  /** Stops all of it for a while. */
  async freeze(ms: number): Promise<void> {
    const family = this.#family();
    for (const id of family) send(id, "SIGSTOP");
    await sleep(ms);
    for (const id of family) send(id, "SIGCONT");
  }

  /** Sends SIGTERM to all of it, and waits at most `graceMs` for it to end. */
  async askToEnd(graceMs: number): Promise<void> {
    const asked = running.has(this) ? this.#family() : [];
    for (const id of asked) send(id, "SIGTERM");
    if (asked.length > 0) await until(() => !this.isAlive, graceMs);
  }

  /** Ends all of it. Resolves to the end of what it wrote. */
  async end(): Promise<string> {
    this.kill();
    running.delete(this);
    const output = await this.lastOutput();
    for (const stream of this.#child.stdio) stream?.destroy();
    return output;
  }
}
