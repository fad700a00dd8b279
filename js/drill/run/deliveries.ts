// Stands between the sandbox and the consumers, for the injections that turn on a delivery's timing.
import { setTimeout as sleep } from "node:timers/promises";
import type { Post } from "../../engine/core.js";
import { failureCode } from "../../engine/failure-code.js";
import type { Action, Delivery, Injection, Met } from "../model.js";
import { isAcknowledged, parsed } from "../trace.js";
import { actionIn } from "./actions.js";
import { type Crash, stopsApp } from "./crash.js";
import { withForgedRecord, withWideText } from "./rewrite.js";
import { postInPieces } from "./split.js";
import type { Stopwatch } from "./stopwatch.js";

/** A real retry comes after 5 s, and few tests wait for that. */
const RESEND = { afterMs: 200, times: 10 };
/** Longer than a usual first pause. A client may also be waiting for the event itself. */
const LONGEST_HOLD_MS = 1500;
const POLL_MS = 10;

/** One post. */
export interface Try {
  eventId: string;
  consumer: string;
  delivery: Delivery;
  /** The sandbox then never learns of it. */
  wasResent: boolean;
}

export class Deliveries {
  /** The webhook secret of each integration of the troubled side. */
  readonly consumers = new Map<string, string>();
  readonly tries: Try[] = [];
  /** What the drill itself has done to an event, by its id. */
  readonly met = new Map<string, Met>();
  underWay = 0;
  /** How many deliveries are under way whose handler should be slow. */
  racing = 0;
  #send: Post;
  #injections: Injection[];
  #crash: Crash | undefined;
  #stopwatch: Stopwatch;
  /** The events by their ids, as they came. */
  #events = new Map<string, { type: string; record: string }>();
  #held: Promise<void> | undefined;
  #released = new AbortController();

  constructor(send: Post, injections: Injection[], crash: Crash | undefined, stopwatch: Stopwatch) {
    this.#send = send;
    this.#injections = injections;
    this.#crash = crash;
    this.#stopwatch = stopwatch;
  }

  readonly post: Post = (...request) => {
    this.underWay++;
    return this.#deliver(request).finally(() => this.underWay--);
  };

  /** Deliveries that are to be held wait from now until `release`, or for a short while. */
  hold(): void {
    this.#released = new AbortController();
    this.#held = sleep(LONGEST_HOLD_MS, undefined, { signal: this.#released.signal }).catch(() => {});
  }

  release(): void {
    this.#released.abort();
  }

  /** Causes no more trouble to events, and lets go of those that are held. */
  relent(): void {
    this.#injections = [];
    this.release();
  }

  async #deliver(request: Parameters<Post>): Promise<number> {
    const { id, event_type, integration_id, data } = parsed(request[2]) ?? {};
    const secret = this.consumers.get(integration_id);
    if (secret === undefined) return this.#try(this.#send, request);
    this.#events.set(id, { type: event_type, record: data?.id });
    const due = this.#injections.filter((injection) => this.#isDue(injection, id));
    const [hold, split] = [actionIn(due, "hold for later events"), actionIn(due, "split")];
    const met = hold ?? split;
    if (met) this.met.set(id, met.kind);
    if (hold) await this.#untilOvertaken(id, hold, request[3]);
    if (actionIn(due, "hold for next call")) await this.#held;
    const forged = actionIn(due, "forge record");
    let message = request;
    if (split) message = await withWideText(request, secret);
    if (forged) message = await withForgedRecord(request, secret, forged.id);
    const send = split && !split.isWhole ? postInPieces : this.#send;
    const races = actionIn(due, "slow handler") ? 1 : 0;
    this.racing += races;
    const sent = actionIn(due, "resend soon") ? this.#tryUntilTaken(send, message) : this.#try(send, message);
    const status = await sent.finally(() => (this.racing -= races));
    if (due.some(stopsApp) && isAcknowledged({ status })) this.#crash?.strike();
    // A test that waits for this delivery must find the app up again.
    await this.#crash?.over;
    return status;
  }

  async #untilOvertaken(
    id: string,
    hold: Action & { kind: "hold for later events" },
    signal: AbortSignal,
  ): Promise<void> {
    const deadline = this.#stopwatch.now + hold.mostMs;
    const isOvertaken = (): boolean => {
      const ofRecord = [...this.#events].filter(([, it]) => it.record === this.#events.get(id)?.record);
      const later = ofRecord.slice(ofRecord.findIndex(([other]) => other === id) + 1);
      return later.filter(([other]) => this.tries.some(({ eventId }) => eventId === other)).length >= hold.count;
    };
    const goesOn = (): boolean => this.#injections.length > 0 && this.#stopwatch.now < deadline && !isOvertaken();
    while (goesOn()) await sleep(POLL_MS, undefined, { signal });
  }

  #isDue({ place }: Injection, eventId: string): boolean {
    if (place.kind !== "event") return place.kind === "events";
    const ofType = [...this.#events].filter(([, { type }]) => (place.type ?? type) === type);
    return ofType[place.nth - 1]?.[0] === eventId;
  }

  async #try(send: Post, request: Parameters<Post>, mayResend = false): Promise<number> {
    const { id: eventId, integration_id: consumer } = parsed(request[2]) ?? {};
    const at = this.#stopwatch.now;
    const note = (outcome: Omit<Delivery, "at" | "endedAt">): void => {
      const delivery = { at, endedAt: this.#stopwatch.now, ...outcome };
      this.tries.push({ eventId, consumer, delivery, wasResent: mayResend && !isAcknowledged(outcome) });
    };
    try {
      const status = await send(...request);
      note({ status, hasArrived: true });
      return status;
    } catch (error) {
      note({ hasArrived: failureCode(error) !== "ECONNREFUSED" });
      throw error;
    }
  }

  async #tryUntilTaken(send: Post, request: Parameters<Post>): Promise<number> {
    for (let left = RESEND.times; left > 0; left--) {
      const status = await this.#try(send, request, true).catch(() => 0);
      if (isAcknowledged({ status })) return status;
      await this.#crash?.over;
      await sleep(RESEND.afterMs, undefined, { signal: request[3] });
    }
    return this.#try(send, request);
  }
}
