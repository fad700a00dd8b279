// Runs a command of the user's out of sight, and ends whatever it leaves running.
import { type ChildProcess, spawnSync } from "node:child_process";
import { EventEmitter } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { stripVTControlCharacters } from "node:util";
import type { Exit } from "./exit.js";
import { familyOf } from "./family.js";
import { ON_WINDOWS, start } from "./start.js";
import { until } from "./until.js";

/** A test runner may print a failed assertion, and then go on for long. */
const KEPT_CHARACTERS = 262_144;
/** A process that we can't find may hold the pipes open for good. */
const LAST_OUTPUT_MS = 250;
/** taskkill also fails for a process that has just ended by itself, so only one that lives on this long counts. */
const REFUSED_MS = 2000;
const TASKKILL_MS = 20_000;

/** Tells, in whole sentences, of a command that could not be ended. Nothing waits for that command afterwards. */
export const survivors = new EventEmitter<{ found: [message: string] }>();

const running = new Set<Supervised>();
process.on("exit", () => running.forEach((it) => it.kill()));

/** Returns why the system refused, if it did. */
function send(id: number, signal: NodeJS.Signals): string | undefined {
  try {
    process.kill(id, signal);
  } catch (error) {
    // Otherwise it has ended meanwhile.
    if ((error as NodeJS.ErrnoException).code === "EPERM") return "it runs as another user";
  }
  return undefined;
}

/** Ends a process on Windows, with its descendants. Returns why that failed, if it did. */
function taskkill(id: number): string | undefined {
  const options = { encoding: "utf8", timeout: TASKKILL_MS, windowsHide: true } as const;
  const { status, error, stdout, stderr } = spawnSync("taskkill", ["/pid", String(id), "/t", "/f"], options);
  if (status === 0) return undefined;
  return `taskkill failed (${error?.message ?? ((stderr || stdout).trim().split(/\r?\n/)[0] || `exit code ${status}`)})`;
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
  #command: string;
  #child: ChildProcess;
  #settle: (exit: Exit) => void = () => {};
  /** Set once the system has refused to end it. */
  #refusal: Promise<void> | undefined;
  #closed: Promise<unknown>;
  #output = "";
  /** Saves looking through all processes again. */
  #hasDiedOut = false;
  /** A variable that its descendants inherit, wherever they go. */
  #marker = `RAILS_SANDBOX_PROCESS_${crypto.randomUUID().replaceAll("-", "")}`;

  /** `command` is a program with its arguments, or a line for the shell. */
  constructor(command: string[] | string, environment: NodeJS.ProcessEnv, { onOutput, keepsInputOpen }: Options = {}) {
    this.#command = [command].flat().join(" ");
    const env = { ...environment, [this.#marker]: "1" };
    // A process group of its own lets one signal reach its children too.
    const child = (this.#child = start(command, {
      env,
      detached: !ON_WINDOWS,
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
      this.#settle = (exit) => resolve((this.exit ??= exit));
      child.on("error", reject).on("exit", (code, signal) => this.#settle(code ?? signal ?? 0));
    });
  }

  /** Until then the system keeps its id for it. Afterwards the id may be anyone's. */
  get #hasEnded(): boolean {
    return (this.#child.exitCode ?? this.#child.signalCode) !== null;
  }

  #family(): number[] {
    const [{ pid: id }, hasEnded] = [this.#child, this.#hasEnded];
    if (id === undefined || ON_WINDOWS || this.#hasDiedOut) return [];
    const family = familyOf({ id, hasEnded, marker: this.#marker });
    this.#hasDiedOut = family.length === 0 && hasEnded;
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
    if (pid === undefined || !running.has(this) || this.#refusal) return;
    const killed = new Set<number>();
    // One of them may start another just as it is found.
    for (let found; (found = this.#family().filter((id) => !killed.has(id))).length > 0;) {
      for (const id of found) send(id, "SIGKILL");
      for (const id of found) killed.add(id);
    }
    if (this.#hasEnded) return;
    const reason = ON_WINDOWS ? taskkill(pid) : (send(-pid, "SIGKILL"), send(pid, "SIGKILL"));
    if (reason) this.#refusal = this.#giveUpUnlessItEnds(reason);
  }

  async #giveUpUnlessItEnds(reason: string): Promise<void> {
    // That is enough for a program that has started no other.
    if (ON_WINDOWS) this.#child.kill();
    if (await Promise.race([this.#closed.then(() => true), sleep(REFUSED_MS, false, { ref: false })])) return;
    survivors.emit("found", `Can't end \`${this.#command}\`: ${reason}. It may still be running, so end it yourself.`);
    this.#child.unref();
    this.#settle("SIGKILL");
  }

  /** Stops all of it for a while, except on Windows. */
  async freeze(ms: number): Promise<void> {
    for (const id of this.#family()) send(id, "SIGSTOP");
    await sleep(ms);
    for (const id of this.#family()) send(id, "SIGCONT");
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
    await this.#refusal;
    const output = await this.lastOutput();
    for (const stream of this.#child.stdio) stream?.destroy();
    return output;
  }
}
