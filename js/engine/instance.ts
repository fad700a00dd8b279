// The wasm instance, which the cores of a thread share, and its repair after a throw.
import { initSync } from "#bindings";

/** What a call has allocated is lost when it traps. If it ran out of memory, the others go on in this much. */
const RESERVE_BYTES = 4 * 1024 * 1024;

let stack: { pointer: WebAssembly.Global; top: number } | undefined;
let freeReserve: (() => void) | undefined;

export function instantiate(module: WebAssembly.Module): void {
  if (stack) return;
  const { __stack_pointer: pointer, __wbindgen_malloc: allocate, __wbindgen_free: free } = initSync({ module });
  stack = { pointer, top: pointer.value as number };
  if (!allocate || !free) return;
  // Its pages are never touched, so they cost no real memory.
  const reserve = allocate(RESERVE_BYTES, 1);
  freeReserve = () => free(reserve, RESERVE_BYTES, 1);
}

export function resetStack(): void {
  if (stack) stack.pointer.value = stack.top;
}

export function releaseReserve(): void {
  freeReserve?.();
  freeReserve = undefined;
}
