// Lets runs overlap as far as the pace allows, and gives the machine to a run that must be alone.
import type { Pace } from "./pace.js";

export class Pool {
  /** Resolves once the last task that asked to be alone has ended. */
  #lastAlone: Promise<unknown> = Promise.resolve();
  #overlapping = new Set<Promise<unknown>>();

  constructor(readonly pace: Pace) {}

  /** Starts work on the items in order, for as long as it `goesOn`. It rejects only once all work has ended. */
  async each<T>(items: T[], work: (item: T) => Promise<void>, goesOn: () => boolean): Promise<void> {
    const waiting = [...items];
    const running = new Set<Promise<void>>();
    try {
      for (;;) {
        for (const item of goesOn() ? waiting.splice(0, Math.max(this.pace.jobs - running.size, 0)) : []) {
          const task: Promise<void> = work(item).finally(() => running.delete(task));
          running.add(task);
        }
        if (running.size === 0) return;
        await Promise.race(running);
      }
    } finally {
      await Promise.allSettled(running);
    }
  }

  beside<T>(task: () => Promise<T>): Promise<T> {
    const done: Promise<T> = this.#lastAlone.then(task).finally(() => this.#overlapping.delete(done));
    this.#overlapping.add(done);
    return done;
  }

  alone<T>(task: () => Promise<T>): Promise<T> {
    const done = Promise.allSettled([this.#lastAlone, ...this.#overlapping]).then(task);
    this.#lastAlone = Promise.allSettled([done]);
    return done;
  }
}
