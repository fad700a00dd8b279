// Stands between the sandbox and the consumers, for the injections that turn on a delivery's timing.
import { setTimeout as sleep } from "node:timers/promises";
import type { Post } from "../../engine/core.js";
import { failureCode } from "../../engine/failure-code.js";
import type { Delivery, Injection } from "../model.js";
import { isAcknowledged, parsed } from "../trace.js";
import { type Crash, stopsApp } from "./crash.js";
import type { Stopwatch } from "./stopwatch.js";

/** A real retry comes after 5 s, and few tests wait for that. */
const RESEND = { afterMs: 200, times: 10 };
/** Longer than a usual first pause. A client may also be waiting for the event itself. */
const LONGEST_HOLD_MS = 1500;

/** One post. */
export interface Try {
  eventId: string;
  consumer: string;
  delivery: Delivery;
  /** The sandbox then never learns of it. */
  wasResent: boolean;
}

export class Deliveries {
  /** The integrations of the troubled side. */
  readonly consumers = new Set<string>();
  readonly tries: Try[] = [];
  /** How many deliveries are under way whose handler should be slow. */
  racing = 0;
  #send: Post;
  #injections: Injection[];
  #crash: Crash | undefined;
  #stopwatch: Stopwatch;
  /** The type of each event by its id, as they came. */
  #types = new Map<string, string>();
  #held: Promise<void> | undefined;
  #released = new AbortController();

  constructor(send: Post, injections: Injection[], crash: Crash | undefined, stopwatch: Stopwatch) {
    this.#send = send;
    this.#injections = injections;
    this.#crash = crash;
    this.#stopwatch = stopwatch;
  }

  readonly post: Post = async (...request) => {
    const { id, event_type, integration_id } = parsed(request[2]) ?? {};
    if (!this.consumers.has(integration_id)) return this.#try(request);
    this.#types.set(id, event_type);
    const due = this.#injections.filter((injection) => this.#isDue(injection, id));
    const has = (kind: string): boolean => due.some(({ action }) => action.kind === kind);
    if (has("hold for next call")) await this.#held;
    const races = Number(has("slow handler"));
    this.racing += races;
    const sent = has("resend soon") ? this.#tryUntilTaken(request) : this.#try(request);
    const status = await sent.finally(() => (this.racing -= races));
    if (due.some(stopsApp) && isAcknowledged({ status })) this.#crash?.strike();
    // A test that waits for this delivery must find the app up again.
    await this.#crash?.over;
    return status;
  };

  /** Deliveries that are to be held wait from now until `release`, or for a short while. */
  hold(): void {
    this.#released = new AbortController();
    this.#held = sleep(LONGEST_HOLD_MS, undefined, { signal: this.#released.signal }).catch(() => {});
  }

  release(): void {
    this.#released.abort();
  }

  #isDue({ place }: Injection, eventId: string): boolean {
    if (place.kind !== "event") return place.kind === "events";
    const ofType = [...this.#types].filter(([, type]) => (place.type ?? type) === type);
    return ofType[place.nth - 1]?.[0] === eventId;
  }

  async #try(request: Parameters<Post>, mayResend = false): Promise<number> {
    const { id: eventId, integration_id: consumer } = parsed(request[2]) ?? {};
    const at = this.#stopwatch.now;
    const note = (outcome: Omit<Delivery, "at" | "endedAt">): void => {
      const delivery = { at, endedAt: this.#stopwatch.now, ...outcome };
      this.tries.push({ eventId, consumer, delivery, wasResent: mayResend && !isAcknowledged(outcome) });
    };
    try {
      const status = await this.#send(...request);
      note({ status, hasArrived: true });
      return status;
    } catch (error) {
      note({ hasArrived: failureCode(error) !== "ECONNREFUSED" });
      throw error;
    }
  }

  async #tryUntilTaken(request: Parameters<Post>): Promise<number> {
    for (let left = RESEND.times; left > 0; left--) {
      const status = await this.#try(request, true).catch(() => 0);
      if (isAcknowledged({ status })) return status;
      await this.#crash?.over;
      await sleep(RESEND.afterMs, undefined, { signal: request[3] });
    }
    return this.#try(request);
  }
}
