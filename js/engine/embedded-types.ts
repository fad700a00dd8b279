import type { Settings } from "./settings.js";
import type { Credentials, Tenant } from "./tenants.js";

export type { Settings, Tenant };

export interface EmbeddedOptions {
  /** Such as `IDLE_SECONDS`. `SANDBOX_MODE` is `local` by default. */
  settings?: Settings;
  /** An exported world that every tenant starts from: the object, its JSON text, or in Node the path of its file. */
  seed?: object | string;
  /** Gets the log and warnings. By default they go to standard error, or to a browser's console. */
  log?: (text: string) => void;
  /** In a browser, the address of `rails-sandbox/engine.wasm`, if your bundler doesn't copy that file by itself. */
  wasmUrl?: string | URL;
}

export interface EmbeddedSandbox {
  /** A base URL for use with this `fetch`. No network leads to it. */
  url: string;
  /** What each new tenant accepts. */
  credentials: Credentials;
  /** Like the global one, but the sandbox answers every request, whatever its host. It also takes a bare path. */
  fetch: typeof fetch;
  /** A private world, with a random name unless you give one. */
  tenant(name?: string): Tenant;
  /** Frees the worlds. Calls that are open or come later fail. */
  stop(): Promise<void>;
}
