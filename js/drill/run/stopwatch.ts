// The clock of one run, by which its trace is timed.
import { now } from "../../engine/clock.js";

export class Stopwatch {
  #startedAt = now();

  restart(): void {
    this.#startedAt = now();
  }

  get now(): number {
    return now() - this.#startedAt;
  }

  /** For a real time that the sandbox has written. */
  read(time: string): number {
    return Date.parse(time) - this.#startedAt;
  }
}
