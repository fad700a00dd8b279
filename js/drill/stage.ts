// A fresh sandbox for one run. It notes each call, in whichever tenant, and sets the case's fault just before its moment.
import { setTimeout as sleep } from "node:timers/promises";
import { now } from "../engine/clock.js";
import { type Caller, Core, type Purpose, type Runtime } from "../engine/core.js";
import type { SettingTexts } from "../engine/settings.js";
import type { Schemas } from "../types.js";
import { type Call, noting } from "./call.js";
import { type Case, isDeep, meetsCalls, meetsEvents } from "./case.js";
import { type Controls, controlsOf } from "./controls.js";
import type { Crash } from "./crash.js";
import { Deliveries } from "./deliveries.js";
import { type Snapshot, takeSnapshot } from "./snapshot.js";
import { isFault, type Trouble, TROUBLES } from "./troubles.js";

export type Side = Schemas["Role"];

export interface Watchers {
  onRequest(): void;
  onTrouble(): void;
  /** The command now waits for an answer that won't come, or has stopped waiting. */
  onSilence(isWaiting: boolean): void;
}

/** A call of the troubled side, on its way. */
interface Served {
  call: Call;
  purpose: Purpose;
  caller: Caller;
  pass(to: Caller): void;
}

/** With an id of its own, a fault takes none from a world's seed. */
const FAULT_ID = "d7111000-0000-4000-8000-000000000000";

/** How long a call waits while its handler is in a race. */
const SLOW_CALL_MS = 80;

const effectOf = ({ trouble, holdMs }: Case): Schemas["FaultEffect"] | undefined =>
  isFault(trouble)
    ? { type: trouble, ...(trouble === "error" && { status: 503 }), ...(holdMs !== undefined && { ms: holdMs }) }
    : undefined;

const replacesWorld = (method: string): boolean => method === "world.reset" || method === "world.import";

const nextNth = (calls: Call[], method: string): number => (calls.findLast((it) => it.method === method)?.nth ?? 0) + 1;

export class Stage extends Core {
  /** Those of the troubled side. */
  readonly calls: Call[] = [];
  readonly otherCalls: Call[] = [];
  /** Controls count too. */
  firstRequestAt: number | undefined;
  watchers: Watchers | undefined;
  #side: Side;
  #case: Case | undefined;
  #crash: Crash | undefined;
  #deliveries: Deliveries;
  #token: string | undefined;
  #seen = new Set<string>();
  /** The tenants with API calls since their last reset. */
  #used = new Set<string>();
  #snapshots: Snapshot[] = [];
  #silenced: { call: Call; caller: Caller } | undefined;
  #lateError: NodeJS.Timeout | undefined;

  constructor(runtime: Runtime, settings: SettingTexts, side: Side, troubled?: Case, crash?: Crash) {
    const deliveries = new Deliveries(runtime.post, troubled, crash);
    super({ ...runtime, post: deliveries.post }, settings);
    this.#deliveries = deliveries;
    this.#crash = crash;
    this.#side = side;
    this.#case = troubled;
    this.#token = settings.SANDBOX_TOKEN;
  }

  controls(tenant: string): Controls {
    return controlsOf((...request) => super.serve(...request), tenant, this.#token);
  }

  override serve(caller: Caller, verb: string, url: string, headers: string, body: Uint8Array | undefined): void {
    this.firstRequestAt ??= now();
    this.watchers?.onRequest();
    const pass = (to: Caller): void => super.serve(to, verb, url, headers, body);
    const purpose = this.purpose(verb, url, headers, body);
    if (!purpose || purpose.is_observer) return pass(caller);
    const { tenant, method } = purpose;
    if (!this.#seen.has(tenant)) this.#setStandingFaults(tenant);
    this.#seen.add(tenant);
    if (replacesWorld(method)) this.#keepSnapshot(tenant);
    if (purpose.is_control) {
      pass(caller);
      if (method === "webhooks.subscribe" || replacesWorld(method)) this.#setStandingFaults(tenant);
      return;
    }
    this.#used.add(tenant);
    const call = this.#note(purpose, new TextDecoder().decode(body));
    // A deep trouble may meet later calls too, which only their answers tell.
    const noted = noting(call, caller, this.#deepTrouble);
    // The engine isn't told of a client that leaves, so a run notes an answer only when it was really due.
    const passCall = (to: Caller): void => pass({ ...to, onClose: undefined });
    if (purpose.side === this.#side) this.#serveOwn({ call, purpose, caller: noted, pass: passCall });
    else passCall(noted);
  }

  /** Causes no more trouble to calls, and lets go of a client that still waits. */
  relent(): void {
    for (const tenant of this.#deepTrouble ? this.#seen : [])
      this.controls(tenant).attempt("faults.delete", { id: FAULT_ID });
    this.#case = undefined;
    clearTimeout(this.#lateError);
    this.#endSilence();
  }

  /** Every world that the command has used, as it was left. */
  finish(): Snapshot[] {
    for (const tenant of this.#used) this.#keepSnapshot(tenant);
    return this.#snapshots;
  }

  get #deepTrouble(): Trouble | undefined {
    return this.#case && isDeep(this.#case) ? this.#case.trouble : undefined;
  }

  #keepSnapshot(tenant: string): void {
    const snapshot = this.#used.delete(tenant) && takeSnapshot(this.controls(tenant), this.#side);
    if (snapshot) this.#snapshots.push(snapshot);
  }

  #note({ method, is_read: isRead, side }: Purpose, body: string): Call {
    const calls = side === this.#side ? this.calls : this.otherCalls;
    const call: Call = { method, isRead, nth: nextNth(calls, method), body, at: now() };
    calls.push(call);
    return call;
  }

  /** Sets the faults that stay for the whole run. Under the same id, one that is already there is refused. */
  #setStandingFaults(tenant: string): void {
    const troubled = this.#case;
    if (!troubled) return;
    const { trouble, place, eventType, nth } = troubled;
    const controls = this.controls(tenant);
    const effect = effectOf(troubled);
    if (effect && place === "prices") controls.attempt("faults.insert", { id: FAULT_ID, effect });
    if (!meetsEvents(troubled) && !TROUBLES[trouble].redelivers) return;
    for (const { integration_id, scope, webhook_url } of controls.attempt("credentials.list", {})?.items ?? []) {
      if (scope !== this.#side || !webhook_url) continue;
      this.#deliveries.consumers.add(integration_id);
      if (!effect || !meetsEvents(troubled)) continue;
      const once = nth === undefined ? {} : { skip: nth - 1, times: 1 };
      const which = { integration_id, event_type: eventType ?? "*", ...once };
      controls.attempt("faults.insert", { id: integration_id, effect, ...which });
    }
  }

  #serveOwn(served: Served): void {
    const { method, nth, body } = served.call;
    // Some clients go on after their time-out, and leave the old connection open. It would keep them from ending.
    if (this.#silenced?.call.method === method && this.#silenced.call.body === body) this.#endSilence();
    if (this.#deliveries.racing > 0 || this.#crash?.dying) return void this.#serveSlowly(served);
    const troubled = this.#case;
    const isDue =
      troubled && meetsCalls(troubled) && (troubled.method ?? method) === method && (troubled.nth ?? nth) === nth;
    if (!isDue) return served.pass(served.caller);
    if (this.#crash) return this.#crashAfter(served, troubled, this.#crash);
    const { lateErrorMs, ...afterwards } = troubled;
    if (lateErrorMs === undefined) return this.#trouble(troubled, served);
    this.#lateError = setTimeout(() => {
      this.#case = { ...afterwards, nth: nextNth(this.calls, method) };
      this.#trouble({ ...afterwards, trouble: "error" }, served);
    }, lateErrorMs);
  }

  /** A call whose app is killed meanwhile never arrives. */
  async #serveSlowly({ caller, pass }: Served): Promise<void> {
    let isGone = false;
    caller.onClose?.(() => (isGone = true));
    await sleep(SLOW_CALL_MS);
    await this.#crash?.dying;
    if (isGone) caller.abandon();
    else pass(caller);
  }

  /** The answer waits for the app's death. If the caller is still there, it was the test, and gets it after all. */
  #crashAfter({ call, caller, pass }: Served, { trouble }: Case, crash: Crash): void {
    let isGone = false;
    caller.onClose?.(() => (isGone = true));
    const respond: Caller["respond"] = (...answer) => {
      call.trouble = trouble;
      crash.strike();
      void Promise.resolve(crash.dying).then(() => (isGone ? caller.abandon() : caller.respond(...answer)));
    };
    pass({ ...caller, respond });
  }

  #trouble(troubled: Case, { call, caller, pass, purpose }: Served): void {
    const controls = this.controls(purpose.tenant);
    const effect = effectOf(troubled);
    // An outage must not reach the other side's calls.
    const integration_id = troubled.trouble === "outage" ? purpose.integration_id : null;
    const fault =
      effect &&
      controls.attempt("faults.insert", { id: FAULT_ID, method: call.method, integration_id, effect, times: 1 });
    pass(caller);
    if (!fault) return;
    // It is unused if the call was refused first, or if a fault of the user's own fired instead.
    const left = controls.call("faults.list", {}).items.find(({ id }) => id === FAULT_ID);
    if (left && !left.onset) return void controls.call("faults.delete", { id: FAULT_ID });
    call.trouble = troubled.trouble;
    this.watchers?.onTrouble();
    if (call.trouble !== "no_answer") return;
    this.#silenced = { call, caller };
    this.watchers?.onSilence(true);
    caller.onClose?.(() => this.#endSilence());
  }

  #endSilence(): void {
    const caller = this.#silenced?.caller;
    if (!caller) return;
    this.#silenced = undefined;
    caller.abandon();
    this.watchers?.onSilence(false);
  }
}
