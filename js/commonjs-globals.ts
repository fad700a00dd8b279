// The build puts these in place of the globals of the same names, in the CommonJS bundles.
// Jest runs those in a context whose timers may be faked, and where jsdom leaves out fetch, TextEncoder and more.
import { pathToFileURL } from "node:url";
import { runInThisContext } from "node:vm";

type Globals = typeof globalThis;

const real = runInThisContext("globalThis") as Globals;

/** Calls are marked as pure, so that a bundle reads only what it uses. Reading `Response` loads all of fetch. */
const realGlobal = <Name extends keyof Globals>(name: Name): Globals[Name] => real[name];

export { real as globalThis };
export const crypto = /* @__PURE__ */ realGlobal("crypto");
export const Headers = /* @__PURE__ */ realGlobal("Headers");
export const Request = /* @__PURE__ */ realGlobal("Request");
export const Response = /* @__PURE__ */ realGlobal("Response");
export const TextDecoder = /* @__PURE__ */ realGlobal("TextDecoder");
export const TextEncoder = /* @__PURE__ */ realGlobal("TextEncoder");
export const URL = /* @__PURE__ */ realGlobal("URL");

const importMetaUrl = pathToFileURL(__filename).href;
export { importMetaUrl as "import.meta.url" };

/** Node's fetch refuses jsdom's kind of signal. */
function realSignal(signal: AbortSignal): AbortSignal {
  const controller = new real.AbortController();
  const abort = (): void => controller.abort(signal.reason);
  if (signal.aborted) abort();
  else signal.addEventListener("abort", abort, { once: true });
  return controller.signal;
}

/** A fetch that the test has, or has mocked, comes first. */
export const fetch: Globals["fetch"] = (input, init) => {
  if (typeof global.fetch === "function") return global.fetch(input, init);
  return real.fetch(input, { ...init, signal: init?.signal && realSignal(init.signal) });
};
