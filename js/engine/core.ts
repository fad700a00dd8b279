// Drives the wasm: calls, timers, posts and sockets. It holds no rule of the API, and runs in any JavaScript runtime.
import { type Databases, Engine, type Host, largestBody } from "#bindings";
import { Alarm, now } from "./clock.js";
import { failureCode } from "./failure-code.js";
import { instantiate, releaseReserve, resetStack } from "./instance.js";
import type { SettingTexts } from "./settings.js";

export interface Watcher {
  send(message: string): void;
}

/** Whoever waits for the answer to a request. */
export interface Caller {
  respond(status: number, headers: string, body: string): void;
  /** Sends the head and half of the body, and leaves the connection open. Only the drill does that. */
  stall?(status: number, headers: string, body: string): void;
  /** Opens a watch socket, and calls `left` once it has closed. A caller that can't answers by itself instead. */
  accept(headers: string, left: () => void): Watcher | undefined;
  /** No answer will come. */
  abandon(cause?: string): void;
  /** Calls the listener once the request is over, with or without an answer. */
  onClose?(listener: () => void): void;
}

/** Resolves to the status. It follows no redirect and reads no body. */
export type Post = (url: string, headers: string, body: string, signal: AbortSignal) => Promise<number>;

/** What differs between Node and a browser. */
export interface Runtime {
  module: WebAssembly.Module;
  /** The text of each file that is fixed at build time, by name. */
  assets(): Record<string, string>;
  post: Post;
  log(text: string): void;
}

/** What a request asks for: src/routing/purpose.rs. */
export interface Purpose {
  tenant: string;
  method: string;
  is_control: boolean;
  is_read: boolean;
  is_observer: boolean;
  side: "repairer" | "supplier" | null;
  integration_id: string | null;
}

/** What an HTTP server needs of a core. */
export type Answerer = Pick<Core, "serve" | "largestBody">;

const causeOf = (error: unknown): string => String(error).split("\n")[0].slice(0, 300);

export class Core {
  readonly largestBody: number;
  #runtime: Runtime;
  #engine: Engine | undefined;
  #lastCall = 0;
  #callers = new Map<number, Caller>();
  #alarms = new Map<string, Alarm>();
  #watchers = new Map<string, Set<Watcher>>();
  /** Each cancels a post that is waiting or under way. */
  #posts = new Set<() => void>();
  /** What the engine has asked for. It is done once the engine has returned, so nothing can call back into it. */
  #effects: (() => void)[] = [];

  constructor(runtime: Runtime, settings: SettingTexts, databases?: Databases) {
    this.#runtime = runtime;
    instantiate(runtime.module);
    this.largestBody = largestBody();
    try {
      this.#engine = new Engine(this.#host(settings), databases);
    } catch (error) {
      resetStack();
      throw new Error(`Can't start: ${(error as Error).message ?? error}.`, { cause: error });
    }
  }

  /** `url` is absolute, and `body` is left out if it went past `largestBody`. */
  serve(caller: Caller, verb: string, url: string, headers: string, body: Uint8Array | undefined): void {
    if (!this.#engine) return caller.abandon();
    const call = (this.#lastCall = (this.#lastCall % 2 ** 30) + 1);
    this.#callers.set(call, caller);
    const survived = this.#run((engine) => engine.serve(call, verb, url, headers, body, now()));
    // The failure may have come before the engine knew of the call.
    if (!survived && this.#callers.has(call)) this.#answerFailure(call);
  }

  /** Nothing unless the request is a POST to a method or a control. It is not served. */
  purpose(verb: string, url: string, headers: string, body: Uint8Array = new Uint8Array()): Purpose | undefined {
    let json: string | undefined;
    this.#run((engine) => (json = engine.purpose(verb, url, headers, body, now())));
    return json === undefined ? undefined : (JSON.parse(json) as Purpose);
  }

  wake(tenant: string): void {
    this.#run((engine) => engine.wake(tenant, now()));
  }

  /** How many stored worlds had already expired when they were opened. */
  get foundExpired(): number {
    return this.#engine?.foundExpired() ?? 0;
  }

  /** Stores the journals and frees the worlds. */
  stop(): void {
    this.#run((engine) => engine.flush());
    const engine = this.#engine;
    this.#engine = undefined;
    for (const alarm of this.#alarms.values()) alarm.cancel();
    for (const cancel of this.#posts) cancel();
    for (const caller of this.#callers.values()) caller.abandon();
    for (const held of [this.#alarms, this.#posts, this.#callers, this.#watchers]) held.clear();
    try {
      engine?.free();
    } catch {
      // After a trap the bindings take the engine to be still in use.
      resetStack();
    }
  }

  #host(settings: SettingTexts): Host {
    const later = (effect: () => void): void => void this.#effects.push(effect);
    return {
      setting: (name) => settings[name],
      asset: (name) => this.#asset(name),
      now,
      respond: (call, status, headers, body) => later(() => this.#respond(call, status, headers, body)),
      hold: (...held) => later(() => this.#hold(...held)),
      hangUp: (call) => later(() => this.#takeCaller(call)?.abandon("An injected fault dropped the connection.")),
      accept: (call, tenant, headers, greetings) => later(() => this.#accept(call, tenant, headers, greetings)),
      notify: (tenant, messages) => later(() => this.#notify(tenant, messages)),
      post: (...order) => later(() => this.#post(...order)),
      wakeAt: (tenant, time) => this.#wakeAt(tenant, time),
      log: (line) => later(() => this.#runtime.log(`${line}\n`)),
    };
  }

  #asset(name: string): Uint8Array | undefined {
    const assets = this.#runtime.assets();
    return Object.hasOwn(assets, name) ? new TextEncoder().encode(assets[name]) : undefined;
  }

  /** Returns whether the engine got through it without a throw. */
  #run(work: (engine: Engine) => void): boolean {
    const engine = this.#engine;
    if (!engine) return true;
    let survived = true;
    try {
      work(engine);
    } catch (error) {
      survived = false;
      this.#recover(engine, error);
    }
    for (let effect; (effect = this.#effects.shift());) {
      try {
        effect();
      } catch (error) {
        this.#logError("host", error);
      }
    }
    return survived;
  }

  #recover(engine: Engine, error: unknown): void {
    resetStack();
    releaseReserve();
    try {
      engine.recover(causeOf(error), now());
    } catch (second) {
      resetStack();
      this.#logError("recovery", second);
    }
  }

  #logError(event: string, error: unknown, fields?: object): void {
    this.#runtime.log(`${JSON.stringify({ level: "error", event, ...fields, cause: causeOf(error) })}\n`);
  }

  #takeCaller(call: number): Caller | undefined {
    const caller = this.#callers.get(call);
    this.#callers.delete(call);
    return caller;
  }

  #hold(call: number, tenant: string, ticket: number): void {
    this.#callers.get(call)?.onClose?.(() => {
      if (this.#callers.has(call)) this.#run((engine) => engine.abandon(tenant, ticket, now()));
    });
  }

  #respond(call: number, status: number, headers: string, body: string): void {
    const caller = this.#takeCaller(call);
    try {
      caller?.respond(status, headers, body);
    } catch (error) {
      caller?.abandon();
      throw error;
    }
  }

  /** The answer of last resort, which needs no wasm. */
  #answerFailure(call: number): void {
    const id = `req_${crypto.randomUUID().replaceAll("-", "")}`;
    const headers = [
      "content-type:application/json",
      `x-request-id:${id}`,
      "x-partifact-hint:the sandbox failed; retry the call",
      "access-control-allow-origin:*",
      "access-control-expose-headers:x-request-id, x-partifact-hint",
    ];
    this.#logError("call", "the engine gave no answer", { request_id: id, status: 500 });
    this.#respond(call, 500, headers.join("\n"), '{"type":"internal"}');
  }

  #wakeAt(tenant: string, time: number | undefined): void {
    const alarm = this.#alarms.get(tenant);
    if (time === undefined) {
      alarm?.cancel();
      this.#alarms.delete(tenant);
    } else if (alarm) {
      alarm.moveTo(time);
    } else {
      const ring = (): void => {
        this.#alarms.delete(tenant);
        this.wake(tenant);
      };
      this.#alarms.set(tenant, new Alarm(time, ring));
    }
  }

  #accept(call: number, tenant: string, headers: string, greetings: string[]): void {
    const watcher: Watcher | undefined = this.#takeCaller(call)?.accept(headers, () => this.#leave(tenant, watcher));
    if (!watcher) return this.#leave(tenant, undefined);
    this.#watchers.set(tenant, (this.#watchers.get(tenant) ?? new Set<Watcher>()).add(watcher));
    for (const greeting of greetings) watcher.send(greeting);
  }

  #leave(tenant: string, watcher: Watcher | undefined): void {
    const watchers = this.#watchers.get(tenant);
    if (watcher) watchers?.delete(watcher);
    if (!watchers?.size) this.#watchers.delete(tenant);
    this.#run((engine) => engine.setWatchers(tenant, watchers?.size ?? 0, now()));
  }

  #notify(tenant: string, messages: string[]): void {
    for (const watcher of this.#watchers.get(tenant) ?? []) {
      for (const message of messages) watcher.send(message);
    }
  }

  #post(...[tenant, ticket, url, headers, body, afterMs, timeoutMs]: Parameters<Host["post"]>): void {
    const abort = new AbortController();
    let alarm: Alarm | undefined;
    const cancel = (): void => {
      alarm?.cancel();
      abort.abort();
    };
    const end = (status: number | undefined, failure: string): void => {
      if (!this.#posts.delete(cancel)) return;
      cancel();
      this.#run((engine) => engine.endPost(tenant, ticket, status, failure, now()));
    };
    const send = (): void => {
      alarm = new Alarm(now() + timeoutMs, () => end(undefined, "TIMEOUT"));
      this.#runtime.post(url, headers, body, abort.signal).then(
        (status) => end(status, ""),
        (error: unknown) => end(undefined, failureCode(error)),
      );
    };
    this.#posts.add(cancel);
    if (afterMs > 0) alarm = new Alarm(now() + afterMs, send);
    else send();
  }
}
