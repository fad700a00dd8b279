// Waits for something that sends no event.
import { setTimeout as sleep } from "node:timers/promises";

export const POLL_MS = 20;

/** Resolves to whether it came to hold in time. */
export async function until(holds: () => boolean | Promise<boolean>, mostMs: number): Promise<boolean> {
  const deadline = performance.now() + mostMs;
  for (; !(await holds()); await sleep(POLL_MS)) if (performance.now() > deadline) return false;
  return true;
}
