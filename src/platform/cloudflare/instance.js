// The wasm's instance. A trap leaves its memory in any state, so the next call gets a new one.
import { __wbg_reset_state as renew, __worker_init_state as stateOfInstance, initSync } from "#bindings";
import module from "./index_bg.wasm";

// A panic's stack is deep.
Object.assign(Error, { stackTraceLimit: 100 });
initSync({ module });

let hasTrapped = false;

/** The bindings see most traps themselves, but not one in the allocator or in a destructor. @param {unknown} error */
export function noteFailure(error) {
  hasTrapped ||= error instanceof WebAssembly.RuntimeError;
}

/** Calls into a sound instance. @template T @param {(instanceId: number) => T} call @returns {Promise<Awaited<T>>} */
export async function inWasm(call) {
  try {
    if (hasTrapped) renew();
    hasTrapped = false;
    return await call(stateOfInstance().instanceId);
  } catch (error) {
    noteFailure(error);
    throw error;
  }
}
