// Serves the requests that arrive together one after another, and only then writes their replies.
// A write wakes the client and empties the processor's caches, so taking turns with the engine's work halves its speed.

/** Taken at load, so that a test which fakes the timers doesn't stop the sandbox. */
const { setImmediate } = globalThis;

type Task = () => void;

export class Batch {
  #requests: Task[] = [];
  /** Present while the requests are being served. */
  #writes: Task[] | undefined;

  serve(request: Task): void {
    if (this.#requests.push(request) === 1) setImmediate(() => this.#run());
  }

  /** A reply that was held back comes outside any batch, and is written at once. */
  write(reply: Task): void {
    if (this.#writes) this.#writes.push(reply);
    else reply();
  }

  #run(): void {
    const writes: Task[] = (this.#writes = []);
    try {
      for (const request of this.#requests.splice(0)) request();
    } finally {
      this.#writes = undefined;
      for (const write of writes) write();
    }
  }
}
