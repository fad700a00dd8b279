// The real clock and timers, taken at load, so that a test which fakes them doesn't stop the sandbox.

const { Date, setTimeout, clearTimeout, setInterval, clearInterval } = globalThis;
export const now: () => number = Date.now;

/** A longer timer would fire at once. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** A timer for a point in time. It keeps no process alive. */
export class Alarm {
  #time: number;
  #ring: () => void;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(time: number, ring: () => void) {
    this.#time = time;
    this.#ring = ring;
    this.#arm();
  }

  #arm(): void {
    const wait = Math.min(Math.max(this.#time - now(), 0), LONGEST_TIMER_MS);
    this.#timer = setTimeout(() => (now() < this.#time ? this.#arm() : this.#ring()), wait);
    // A browser's timer is a number.
    this.#timer.unref?.();
  }

  /** Most moves put an expiry off. Those need no new timer, since the old one looks at the time again. */
  moveTo(time: number): void {
    const sooner = time < this.#time;
    this.#time = time;
    if (!sooner) return;
    this.cancel();
    this.#arm();
  }

  cancel(): void {
    clearTimeout(this.#timer);
  }
}

/** Keeps the process alive until the function that it returns is called. */
export function holdProcess(): () => void {
  const timer = setInterval(() => {}, LONGEST_TIMER_MS);
  return () => clearInterval(timer);
}
