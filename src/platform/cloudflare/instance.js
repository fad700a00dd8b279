// The wasm's instance. A trap leaves its memory in any state, so the next call gets a new one.
import { __wbg_reset_state as renew, __worker_init_state as stateOfInstance, initSync } from "#bindings";
import module from "./index_bg.wasm";
import { logError } from "./log.js";

// A panic's stack is deep.
Object.assign(Error, { stackTraceLimit: 100 });
initSync({ module });

let hasTrapped = false;

/** @type {Set<(error: unknown) => void>} */
const unfinished = new Set();

/** A trap ends every task in the wasm, of whichever tenant, and leaves their promises pending. @param {unknown} error */
function cutOff(error) {
  // The bindings see most traps themselves, but not one in the allocator or in a destructor.
  hasTrapped ||= error instanceof WebAssembly.RuntimeError;
  const cause = Object(error).cause ?? error;
  if (unfinished.size === 0) logError("trap", cause);
  for (const fail of unfinished) fail(cause);
}

addEventListener("error", ({ error }) => {
  // A timer or a post of an instance that is gone has ended. That does the present one no harm.
  if (!String(error).includes("previous WASM instance")) cutOff(error);
});

/**
 * Calls into a sound instance. The promise settles even if a trap cuts the call off.
 * @template T @param {(instanceId: number) => Promise<T>} call @returns {Promise<T>}
 */
export function inWasm(call) {
  const { promise, resolve, reject } = Promise.withResolvers();
  unfinished.add(reject);
  try {
    if (hasTrapped) renew();
    hasTrapped = false;
    call(stateOfInstance().instanceId).then(resolve, reject);
  } catch (error) {
    cutOff(error);
  }
  return promise.finally(() => unfinished.delete(reject));
}
