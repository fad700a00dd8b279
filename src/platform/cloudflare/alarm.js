// An object's alarm. It needs no wasm, so whatever fails, something still wakes the tenant.
import { logError } from "./log.js";

// As in src/tenant/backoff.rs.
const SHORTEST_PAUSE_MS = 1000;
const USUAL_LONGEST_PAUSE_MS = 60_000;
const LONGEST_PAUSE_MS = 3_600_000;
const MEMORY_MS = 120_000;
/** An idle object is evicted after about ten seconds, so what leads to a pause this long must be stored. */
const STORED_PAUSE_MS = 5000;
const BACKOFF_KEY = "backoff";

/** Taken at load, so that it works whatever has broken the wasm's clock. */
const { now } = Date;

/** @typedef {{ failingSince: number, nextTry: number }} Backoff */

export class Alarm {
  #storage;
  #wake;
  /** @type {Backoff | null | undefined} Null if nothing is failing, and undefined if only the storage knows. */
  #backoff;
  /** Whether the latest try to set the alarm worked. */
  #isSet = Promise.resolve(true);
  /** @type {ReturnType<typeof setTimeout> | null} It stands in for an alarm that could not be set. */
  #timer = null;

  /** @param {DurableObjectStorage} storage @param {() => Promise<unknown>} wake calls `set`, unless it fails */
  constructor(storage, wake) {
    this.#storage = storage;
    this.#wake = wake;
  }

  /** @param {number} time */
  set(time) {
    this.#isSet = this.#store(time);
  }

  /** Wakes the tenant. Resolves to false if the next alarm could not be set. */
  async ring() {
    this.#cancelTimer();
    this.#isSet = Promise.resolve(true);
    try {
      await this.#wake();
      if (await this.#isSet) this.#backoff = null;
    } catch (error) {
      logError("alarm", error);
      await this.setAfterFailure();
    }
    return this.#isSet;
  }

  /** For when the tenant could not say when to wake it. An alarm that goes off sooner stays. */
  async setAfterFailure() {
    const time = await this.#nextTry();
    const stored = await this.#storage.getAlarm().catch(() => null);
    if (stored === null || stored <= now() || stored > time) this.set(time);
  }

  /** @param {number} time */
  async #store(time) {
    try {
      // An alarm set for this very moment from its own handler can be lost.
      await this.#storage.setAlarm(Math.max(time, now() + 1));
      this.#cancelTimer();
      return true;
    } catch (error) {
      logError("alarm", error);
      const wait = Math.min(time, await this.#nextTry()) - now();
      this.#cancelTimer();
      this.#timer = setTimeout(() => this.ring(), Math.max(wait, SHORTEST_PAUSE_MS));
      return false;
    }
  }

  #cancelTimer() {
    if (this.#timer !== null) clearTimeout(this.#timer);
    this.#timer = null;
  }

  /** Each pause is longer than the last, up to a limit. A failure within a pause doesn't lengthen it. */
  async #nextTry() {
    if (this.#backoff === undefined) {
      const stored = await this.#storage.get(BACKOFF_KEY).catch(() => null);
      this.#backoff ??= /** @type {Backoff | null | undefined} */ (stored) ?? null;
    }
    const [last, time] = [this.#backoff, now()];
    if (last && time < last.nextTry) return last.nextTry;
    const failingSince = last && time - last.nextTry <= MEMORY_MS ? last.failingSince : time;
    const lasted = time - failingSince;
    const longest = Math.min(Math.max(Math.floor(lasted / 10), USUAL_LONGEST_PAUSE_MS), LONGEST_PAUSE_MS);
    const pause = Math.min(lasted + SHORTEST_PAUSE_MS, longest);
    this.#backoff = { failingSince, nextTry: time + pause };
    // If this fails too, an eviction starts the pauses over.
    if (pause >= STORED_PAUSE_MS) await this.#storage.put(BACKOFF_KEY, this.#backoff).catch(() => {});
    return time + pause;
  }
}
