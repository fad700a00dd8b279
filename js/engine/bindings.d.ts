// The wasm's side of the embedded engine: src/platform/embedded/. The build puts wasm-bindgen's output behind this name.
declare module "#bindings" {
  /**
   * What the engine asks of its host. It calls these while one of its own methods runs, so none may call it back.
   * Headers cross as in HTTP, a `name:value` on each line, with names in lower case. Times are Unix milliseconds.
   */
  export interface Host {
    setting(name: string): string | undefined;
    /** A file that is fixed at build time, such as a page of the manual, in UTF-8. */
    asset(name: string): Uint8Array | undefined;
    now(): number;
    /** Answers the request that `serve` got under this number, at once or from a later method. */
    respond(call: number, status: number, headers: string, body: string): void;
    /** That request's answer has to wait. If its caller leaves meanwhile, `abandon` should get the ticket. */
    hold(call: number, tenant: string, ticket: number): void;
    /** Drops the connection of that request instead. */
    hangUp(call: number): void;
    /** Answers it by opening a watch socket, which first gets the greetings. */
    accept(call: number, tenant: string, headers: string, greetings: string[]): void;
    /** Sends these to each of the tenant's sockets. */
    notify(tenant: string, messages: string[]): void;
    /** Waits `afterMs`, posts, follows no redirect, reads no body, and reports to `endPost`. */
    post(
      tenant: string,
      ticket: number,
      url: string,
      headers: string,
      body: string,
      afterMs: number,
      timeoutMs: number,
    ): void;
    /** Replaces the tenant's one timer, which calls `wake`. Without a time, the engine has forgotten the tenant. */
    wakeAt(tenant: string, time: number | undefined): void;
    /** A line of JSON about a failure. */
    log(line: string): void;
  }

  /**
   * A SQLite database for each tenant. With one, a tenant's key is the name that workerd gives its file.
   * An error that it throws is logged. If that has a `hint`, the caller gets the hint in place of the advice to retry.
   */
  export interface Databases {
    /** Returns the cells of all rows, as text. A `SELECT` finds nothing where there is no file, and makes none. */
    execute(tenant: string, statement: string, parameters: string[]): string[];
    /** Deletes the file. The next write makes it again. */
    delete(tenant: string): void;
  }

  export class Engine {
    /** Throws an error that names a setting that can't be read. Without databases, worlds lie in memory. */
    constructor(host: Host, databases: Databases | undefined);
    /** `url` is absolute. `body` is left out if it went past `largestBody()`. */
    serve(call: number, verb: string, url: string, headers: string, body: Uint8Array | undefined, now: number): void;
    /** What a request asks for, as JSON, without serving it. Nothing unless it is a POST to a method or a control. */
    purpose(verb: string, url: string, headers: string, body: Uint8Array, now: number): string | undefined;
    /** Does what has fallen due. Call it also for each stored tenant after a start. */
    wake(tenant: string, now: number): void;
    /** Answers a held request at once, so that it no longer counts or needs a timer. */
    abandon(tenant: string, ticket: number, now: number): void;
    /** How many stored worlds had already expired when they were opened. */
    foundExpired(): number;
    /** Without a status, `failure` is "TIMEOUT" or the error's code, such as "ECONNREFUSED". */
    endPost(tenant: string, ticket: number, status: number | undefined, failure: string, now: number): void;
    /** Tells it how many sockets a tenant has left, after one has closed or failed to open. */
    setWatchers(tenant: string, count: number, now: number): void;
    /** Stores the journals, before a stop. */
    flush(): void;
    /**
     * Call it after any method has thrown, once the stack pointer is put back. The tenant that was being served starts
     * again from its rows, and the engine answers its open calls, that one included, with a 500.
     */
    recover(cause: string, now: number): void;
    free(): void;
  }

  export function largestBody(): number;

  export interface Exports {
    /** A trap skips the code that would put it back. Read it once after loading, and set it again after a throw. */
    __stack_pointer: WebAssembly.Global;
    /** wasm-bindgen may give these two other names if the wasm that it reads is stripped. */
    __wbindgen_malloc?(bytes: number, alignment: number): number;
    __wbindgen_free?(address: number, bytes: number, alignment: number): void;
  }
  export function initSync(options: { module: WebAssembly.Module | BufferSource }): Exports;
  export default function init(options: { module_or_path: WebAssembly.Module | BufferSource }): Promise<Exports>;
}

declare module "#assets" {
  /** The text of each file, by name. */
  const assets: Record<string, string>;
  export default assets;
}
