// The user's app: the server of --app, and the process of each --worker. They start, crash and end together.
import { setTimeout as sleep } from "node:timers/promises";
import { describeExit } from "./exit.js";
import { type HookFailure, runHook } from "./hook.js";
import type { Output } from "./output.js";
import { answeringAt, listeningAt } from "./readiness.js";
import { Supervised } from "./supervised.js";
import { POLL_MS, until } from "./until.js";

/** The flags of the same names. All but `ready` hold shell commands. */
export interface AppCommands {
  app?: string;
  workers: string[];
  ready?: string;
  kill?: string;
}

export interface Surroundings {
  environment: NodeJS.ProcessEnv;
  /** Set if there is a server. */
  port: number | undefined;
  /** How long the app may take to come up, and any short command to end. */
  patienceMs: number;
  signal: AbortSignal;
}

/** Between SIGTERM and SIGKILL. `docker run`, for one, needs the first to end its container. */
const GRACE_MS = 2000;
/** Each answer is likely a line in the app's log. */
const ASK_AGAIN_MS = 100;

/** Whether a command still names the variable, so that the user's shell can't have filled it in. */
export const namesPort = (command = ""): boolean => /[$%{:]PORT\b/.test(command);

export const appAdvice = (commandNamesPort = false): string =>
  `The command in --app must listen on the port in the variable PORT.${
    commandNamesPort ? "" : " Put $PORT in single quotes, so that your shell leaves it alone."
  } If the app is just slow, raise --patience.`;

export const WORKER_ADVICE = "The command in --worker must keep running. A step that ends belongs in --before.";

/** One of the app's commands, over all of its starts. */
class Member {
  running: Supervised | undefined;
  text = "";
  #error: string | undefined;

  constructor(
    readonly name: string,
    readonly command: string,
  ) {}

  start(environment: NodeJS.ProcessEnv): void {
    this.running = new Supervised(this.command, environment, { keepsInputOpen: true });
    this.running.exited.catch((error: Error) => (this.#error = `could not be started (${error.message})`));
  }

  /** How it ended by itself, if it has. A command that ends well may have put its work in the background. */
  get ending(): string | undefined {
    const { running } = this;
    const hasEnded = running?.exit === 0 ? !running.isAlive : running?.exit !== undefined;
    return this.#error ?? (hasEnded ? describeExit(running?.exit ?? 0) : undefined);
  }

  async end(): Promise<void> {
    const { running } = this;
    this.running = undefined;
    const text = (await running?.end()) ?? "";
    this.text += text;
  }
}

export class App {
  /** Set once its server has come up. */
  url: string | undefined;
  /** Set if the command in --kill has left it running. */
  killFailure: HookFailure | undefined;
  #commands: AppCommands;
  #around: Surroundings;
  #server: Member | undefined;
  #workers: Member[];
  #all: Member[];
  #isUp = false;
  #isBeingKilled = false;
  #deadWorker: string | undefined;

  constructor(commands: AppCommands, around: Surroundings) {
    const { app, workers } = commands;
    this.#commands = commands;
    this.#around = around;
    this.#server = app === undefined ? undefined : new Member("app", app);
    this.#workers = workers.map((it, index) => new Member(workers.length > 1 ? `worker ${index + 1}` : "worker", it));
    this.#all = [...(this.#server ? [this.#server] : []), ...this.#workers];
  }

  /** Also after a kill. Resolves to why it didn't come up, in words that follow "the app". */
  async start(): Promise<string | undefined> {
    for (const member of this.#all) member.start(this.#around.environment);
    this.#isBeingKilled = false;
    const failure = await this.#comingUp();
    this.#isUp = !failure;
    return failure;
  }

  /** How its server ended, if that has failed since it came up. */
  get crash(): string | undefined {
    const exit = this.#server?.running?.exit;
    return exit && this.#isUp ? describeExit(exit) : undefined;
  }

  /** In words, the first worker that has ended by itself. A restart doesn't make up for that. */
  get deadWorker(): string | undefined {
    const dead = this.#isBeingKilled ? undefined : this.#workers.find(({ ending }) => ending);
    return (this.#deadWorker ??= dead && `the worker \`${dead.command}\` ${dead.ending}`);
  }

  /** As in a crash. Resolves to whether it has stopped listening. */
  async kill(): Promise<boolean> {
    this.#deadWorker = this.deadWorker;
    [this.#isUp, this.#isBeingKilled] = [false, true];
    if (this.#commands.kill !== undefined) {
      this.killFailure = await this.#killBy(this.#commands.kill);
      if (this.killFailure) return false;
    }
    await Promise.all(this.#all.map((member) => member.end()));
    return this.#stopsListening();
  }

  async freeze(ms: number): Promise<void> {
    await Promise.all(this.#all.map(({ running }) => running?.freeze(ms)));
  }

  /** Resolves to the end of what each process wrote. */
  async stop(): Promise<Output[]> {
    const { kill } = this.#commands;
    await Promise.all(this.#all.map(({ running }) => running?.askToEnd(GRACE_MS)));
    const isLeft = async (): Promise<boolean> => this.#all.some((it) => it.running?.isAlive) || this.#listens();
    if (kill !== undefined && !this.killFailure && (await isLeft())) await this.#killBy(kill);
    await Promise.all(this.#all.map((member) => member.end()));
    return this.#all.map(({ name, text }) => ({ name, text }));
  }

  async #comingUp(): Promise<string | undefined> {
    const [{ port, patienceMs, signal }, { ready }] = [this.#around, this.#commands];
    if (port === undefined) return undefined;
    const deadline = performance.now() + patienceMs;
    let lastSeen: string | undefined;
    // A request that came too early may never be answered, and a first answer may take long.
    for (let answerMs = 1000; !signal.aborted;) {
      const [ending, askedAt] = [this.#server?.ending, performance.now()];
      const mostMs = Math.max(Math.min(answerMs, deadline - askedAt), ASK_AGAIN_MS);
      const { url, seen } = await (ready ? answeringAt(port, ready, mostMs, signal) : listeningAt(port));
      if ((this.url = url)) return undefined;
      lastSeen = seen ?? lastSeen;
      if (ending) return `${ending} before it ${ready ? `answered at ${ready}` : "listened on PORT"}`;
      const aim = ready ? `answer at ${ready} on PORT (${port}) with a status below 500` : `listen on PORT (${port})`;
      if (performance.now() > deadline)
        return `did not ${aim} within ${patienceMs / 1000} s${lastSeen ? ` (${lastSeen})` : ""}`;
      answerMs = Math.max(answerMs, 2 * (performance.now() - askedAt));
      await sleep(seen ? ASK_AGAIN_MS : POLL_MS);
    }
    return "was interrupted";
  }

  async #listens(): Promise<boolean> {
    const { port } = this.#around;
    return port !== undefined && (await listeningAt(port)).url !== undefined;
  }

  #stopsListening(): Promise<boolean> {
    return until(async () => !(await this.#listens()), GRACE_MS);
  }

  /** Its exit code counts only if the app lives on, since `pkill -f` ends its own shell too. */
  async #killBy(command: string): Promise<HookFailure | undefined> {
    const failure = await runHook("kill", command, this.#around.environment, this.#around.patienceMs);
    const hasStopped = await this.#stopsListening();
    // `docker run --rm` must get to remove its container, whose name the next start needs.
    const hasEnded = hasStopped && (await until(() => this.#all[0].running?.exit !== undefined, GRACE_MS));
    if (this.#server ? hasStopped : hasEnded) return undefined;
    return failure ?? { message: "The app was still running after the command in --kill.", output: "" };
  }
}
