// All that one run sets up around the user's test, and takes down again: a folder, a port, --before, the app, --after.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { App, type AppCommands, type Surroundings } from "./app.js";
import { type Hook, type HookFailure, runHook, startHook } from "./hook.js";
import type { Output } from "./output.js";
import { releasePort, reservePort } from "./ports.js";
import { withRunId } from "./run-id.js";

export interface Commands extends AppCommands {
  before?: string;
  after?: string;
  check?: string;
}

export const hasApp = ({ app, workers }: Commands): boolean => app !== undefined || workers.length > 0;

export class Stack {
  /** Set if there is one, and --before went well. */
  app: App | undefined;
  /** Why the app didn't come up, in words that follow "the app". */
  startFailure: string | undefined;
  #commands: Commands;
  #around: Surroundings | undefined;
  #before: Hook | undefined;
  #beforeFailure: HookFailure | undefined;
  #folder: string | undefined;
  #outputs: Promise<Output[]> | undefined;

  constructor(commands: Commands) {
    this.#commands = commands;
  }

  /** Set if a command of the user's has made the run worthless. */
  get hookFailure(): HookFailure | undefined {
    return this.#beforeFailure ?? this.app?.killFailure;
  }

  /** Whether there is any use in running the test. */
  get isUp(): boolean {
    return !(this.hookFailure ?? this.startFailure ?? this.app?.deadWorker);
  }

  /** Resolves to the test's environment. Close it afterwards, however this ends. */
  async open(given: Omit<Surroundings, "port">, hasFolder: boolean): Promise<NodeJS.ProcessEnv> {
    const [{ app, before }, { patienceMs, signal }] = [this.#commands, given];
    this.#folder = hasFolder ? mkdtempSync(join(tmpdir(), "rails-sandbox-run-")) : undefined;
    const shared = { ...withRunId(given.environment), ...(this.#folder && { RAILS_SANDBOX_RUN_DIR: this.#folder }) };
    const port = app === undefined ? undefined : await reservePort();
    const environment = {
      ...shared,
      ...(port && { PORT: String(port), RAILS_SANDBOX_APP_URL: `http://127.0.0.1:${port}` }),
    };
    this.#around = { ...given, environment, port };
    signal.throwIfAborted();
    this.#before = before === undefined ? undefined : startHook("before", before, environment, patienceMs, signal);
    this.#beforeFailure = await this.#before?.failure;
    signal.throwIfAborted();
    if (this.#beforeFailure || !hasApp(this.#commands)) return shared;
    this.app = new App(this.#commands, this.#around);
    this.startFailure = await this.app.start();
    return { ...shared, ...(this.app.url && { RAILS_SANDBOX_APP_URL: this.app.url }) };
  }

  /** Resolves to the end of what each of its processes wrote. */
  stopApp(): Promise<Output[]> {
    return (this.#outputs ??= this.app?.stop() ?? Promise.resolve([]));
  }

  /** No signal cuts this short. Resolves to how --after failed, if it did. */
  async close(): Promise<HookFailure | undefined> {
    const [{ after }, around] = [this.#commands, this.#around];
    await this.stopApp();
    const failure = after && around ? await runHook("after", after, around.environment, around.patienceMs) : undefined;
    // Until now --after may need what --before has started, such as a database server.
    await this.#before?.end();
    if (around?.port) releasePort(around.port);
    try {
      if (this.#folder) rmSync(this.#folder, { recursive: true, force: true, maxRetries: 3 });
    } catch {
      // A container may have left files that only root can delete.
    }
    return failure;
  }
}
