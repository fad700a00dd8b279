// Carries out a run's injections at calls, and sets each fault just before its moment.
import { setTimeout as sleep } from "node:timers/promises";
import type { Caller } from "../../engine/core.js";
import { FAULT_TRAITS } from "../../fault-traits.js";
import type { Action, Call, Injection, Side } from "../model.js";
import { callAt, isSameCall } from "../trace.js";
import { actionIn } from "./actions.js";
import type { Controls } from "./controls.js";
import { type Crash, stopsApp } from "./crash.js";
import type { Deliveries } from "./deliveries.js";
import type { Watchdog } from "./watchdog.js";

/** A call of the troubled side, on its way. */
interface Served {
  call: Call;
  /** Those of the run so far, with this one last. */
  calls: Call[];
  controls: Controls;
  integrationId: string | null;
  caller: Caller;
  pass(to: Caller): void;
}

type Fault = Action & { kind: "fault" };

/** With an id of its own, a fault takes none from a world's seed. */
const CALL_FAULT_ID = "d7111000-0000-4000-8000-000000000000";

/** How long a call waits while its handler is in a race. */
const SLOW_CALL_MS = 80;

function isGone(caller: Caller): () => boolean {
  let hasClosed = false;
  caller.onClose?.(() => (hasClosed = true));
  return () => hasClosed;
}

export class Injector {
  watchdog: Watchdog | undefined;
  #injections: Injection[];
  #deliveries: Deliveries;
  #crash: Crash | undefined;
  #struck = new Set<Injection>();
  #faultIds = new Set<string>();
  #silenced: Served | undefined;
  #hold: NodeJS.Timeout | undefined;

  constructor(injections: Injection[], deliveries: Deliveries, crash: Crash | undefined) {
    this.#injections = injections;
    this.#deliveries = deliveries;
    this.#crash = crash;
  }

  /** Sets the faults that stay for the whole run. Under the same id, one that is already there is refused. */
  prepare(controls: Controls, side: Side): void {
    const meetsEvents = this.#injections.some(({ place }) => place.kind === "event" || place.kind === "events");
    const credentials = (meetsEvents && controls.attempt("credentials.list", {})?.items) || [];
    const consumers = credentials.filter((it) => it.scope === side && it.webhook_url);
    for (const it of consumers) this.#deliveries.consumers.set(it.integration_id, it.webhook_secret);
    for (const injection of this.#injections) {
      const { place, action } = injection;
      if (action.kind !== "fault") continue;
      const { effect } = action;
      if (place.kind === "world") controls.attempt("faults.insert", { id: this.#faultId(injection), effect });
      if (place.kind !== "event" && place.kind !== "events") continue;
      const which =
        place.kind === "event" ? { event_type: place.type ?? "*", skip: place.nth - 1, times: 1 } : { event_type: "*" };
      for (const { integration_id } of consumers) {
        const id = this.#faultId(injection, integration_id);
        controls.attempt("faults.insert", { id, effect, integration_id, ...which });
      }
    }
  }

  serve(served: Served): void {
    this.#deliveries.release();
    // Some clients go on after their time-out, and leave the old connection open. It would keep them from ending.
    if (this.#silenced && isSameCall(this.#silenced.call, served.call)) this.#endSilence();
    if (this.#deliveries.racing > 0 || this.#crash?.dying) return void this.#serveSlowly(served);
    const due = this.#injections.find((injection) => this.#isDue(injection, served));
    if (due && this.#crash && stopsApp(due)) return this.#crashAfter(served, this.#crash);
    if (due?.action.kind === "stall") return this.#stall(due, served);
    if (due?.action.kind !== "fault") return served.pass(served.caller);
    const { action } = due;
    if (action.afterMs === undefined) this.#strike(due, action, served);
    else this.#hold = setTimeout(() => this.#strike(due, action, served), action.afterMs);
  }

  /** A fault that goes on, or that stands in the world, meets calls that only their answers tell. */
  noteAnswer(call: Call, faultType: string | undefined): void {
    for (const { place, action } of this.#injections) {
      if (action.kind !== "fault" || action.effect.type !== faultType) continue;
      const goesOn = FAULT_TRAITS[action.effect.type].goes_on;
      if (goesOn || place.kind === "world") call.met = action.effect.type;
      if (goesOn) this.watchdog?.onTrouble();
    }
  }

  /** Causes no more trouble to calls, and lets go of a client that still waits. */
  relent(worlds: Controls[]): void {
    for (const id of this.#faultIds) for (const controls of worlds) controls.attempt("faults.delete", { id });
    this.#faultIds.clear();
    this.#injections = [];
    clearTimeout(this.#hold);
    this.#deliveries.relent();
    this.#endSilence();
  }

  #faultId(injection: Injection, base = CALL_FAULT_ID): string {
    const id = this.#injections.indexOf(injection).toString(16).padStart(2, "d") + base.slice(2);
    this.#faultIds.add(id);
    return id;
  }

  #isDue(injection: Injection, { call, calls }: Served): boolean {
    const [{ place }, { method }] = [injection, call];
    if (place.kind === "calls") return (place.method ?? method) === method;
    if (this.#struck.has(injection)) return false;
    if (place.kind === "call") return place.method === method && callAt(place, { calls }) === call;
    const previous = this.#injections[this.#injections.indexOf(injection) - 1];
    return place.kind === "retry" && place.method === method && this.#struck.has(previous);
  }

  /** A call whose app is killed meanwhile never arrives. */
  async #serveSlowly({ caller, pass }: Served): Promise<void> {
    const hasLeft = isGone(caller);
    await sleep(SLOW_CALL_MS);
    await this.#crash?.dying;
    if (hasLeft()) caller.abandon();
    else pass(caller);
  }

  /** The answer waits for the app's death. If the caller is still there, it was the test, and gets it after all. */
  #crashAfter({ call, caller, pass }: Served, crash: Crash): void {
    const hasLeft = isGone(caller);
    const respond: Caller["respond"] = (...answer) => {
      call.met = "kill";
      crash.strike();
      void Promise.resolve(crash.dying).then(() => (hasLeft() ? caller.abandon() : caller.respond(...answer)));
    };
    pass({ ...caller, respond });
  }

  #stall(injection: Injection, served: Served): void {
    const { call, caller, pass } = served;
    this.#struck.add(injection);
    call.met = "stall";
    this.#beginSilence(served);
    pass({ ...caller, respond: (...answer) => caller.stall?.(...answer) });
  }

  #strike(injection: Injection, { effect, onlyCaller }: Fault, served: Served): void {
    const { call, controls, caller } = served;
    const id = this.#faultId(injection);
    const integration_id = onlyCaller ? served.integrationId : null;
    const wasSet = controls.attempt("faults.insert", { id, method: call.method, integration_id, effect, times: 1 });
    this.#struck.add(injection);
    this.#deliveries.hold();
    served.pass(caller);
    if (!wasSet) return;
    // It is unused if the call was refused first, or if a fault of the user's own fired instead.
    const left = controls.call("faults.list", {}).items.find((it) => it.id === id);
    if (left && !left.onset) return void controls.call("faults.delete", { id });
    call.met = effect.type;
    const skip = actionIn(this.#injections, "skip ahead");
    if (skip) controls.attempt("clock.advance", { seconds: skip.seconds });
    // A client that polls for ever must not be given more time with each call.
    if (injection.place.kind !== "calls") this.watchdog?.onTrouble();
    if (FAULT_TRAITS[effect.type].never_answers) this.#beginSilence(served);
  }

  #beginSilence(served: Served): void {
    this.#silenced = served;
    this.watchdog?.onSilence(true);
    served.caller.onClose?.(() => this.#endSilence());
  }

  #endSilence(): void {
    const caller = this.#silenced?.caller;
    if (!caller) return;
    this.#silenced = undefined;
    caller.abandon();
    this.watchdog?.onSilence(false);
  }
}
