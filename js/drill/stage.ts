// A fresh sandbox for one run. It notes each call, in whichever tenant, and sets the case's fault just before its moment.
import { now } from "../engine/clock.js";
import { type Caller, Core, type Purpose, type Runtime } from "../engine/core.js";
import type { SettingTexts } from "../engine/settings.js";
import type { Schemas } from "../types.js";
import { type Call, noting } from "./call.js";
import { type Controls, controlsOf } from "./controls.js";
import { type Snapshot, takeSnapshot } from "./snapshot.js";
import { type Case, effectOf, meetsEvents } from "./troubles.js";

export type Side = Schemas["Role"];

export interface Watchers {
  onRequest(): void;
  /** The command now waits for an answer that won't come, or has stopped waiting. */
  onSilence(isWaiting: boolean): void;
}

type Pass = (to: Caller) => void;

/** With an id of its own, a fault takes none from a world's seed. */
const FAULT_ID = "d7111000-0000-4000-8000-000000000000";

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
  #token: string | undefined;
  #seen = new Set<string>();
  /** The tenants with API calls since their last reset. */
  #used = new Set<string>();
  #snapshots: Snapshot[] = [];
  #silenced: { call: Call; caller: Caller } | undefined;
  #lateError: NodeJS.Timeout | undefined;

  constructor(runtime: Runtime, settings: SettingTexts, side: Side, troubled?: Case) {
    super(runtime, settings);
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
    const pass: Pass = (to) => super.serve(to, verb, url, headers, body);
    const purpose = this.purpose(verb, url, headers, body);
    if (!purpose || purpose.is_observer) return pass(caller);
    const { tenant, method } = purpose;
    if (!this.#seen.has(tenant)) this.#troubleEvents(tenant);
    this.#seen.add(tenant);
    if (replacesWorld(method)) this.#keepSnapshot(tenant);
    if (purpose.is_control) {
      pass(caller);
      if (method === "webhooks.subscribe" || replacesWorld(method)) this.#troubleEvents(tenant);
      return;
    }
    this.#used.add(tenant);
    const call = this.#note(purpose, new TextDecoder().decode(body));
    if (purpose.side === this.#side) this.#serveOwn(call, noting(call, caller), tenant, pass);
    else pass(noting(call, caller));
  }

  /** Causes no more trouble to calls, and lets go of a client that still waits. */
  relent(): void {
    this.#case = undefined;
    clearTimeout(this.#lateError);
    this.#endSilence();
  }

  /** Every world that the command has used, as it was left. */
  finish(): Snapshot[] {
    for (const tenant of this.#used) this.#keepSnapshot(tenant);
    return this.#snapshots;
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

  #troubleEvents(tenant: string): void {
    const troubled = this.#case;
    if (!troubled || !meetsEvents(troubled.trouble)) return;
    const controls = this.controls(tenant);
    for (const { integration_id, scope, webhook_url } of controls.attempt("credentials.list", {})?.items ?? []) {
      if (scope !== this.#side || !webhook_url) continue;
      const once = troubled.nth === undefined ? {} : { skip: troubled.nth - 1, times: 1 };
      // Under the same id, a fault that is already there is refused.
      controls.attempt("faults.insert", { id: integration_id, integration_id, effect: effectOf(troubled), ...once });
    }
  }

  #serveOwn(call: Call, caller: Caller, tenant: string, pass: Pass): void {
    const { method, nth, body } = call;
    // Some clients go on after their time-out, and leave the old connection open. It would keep them from ending.
    if (this.#silenced?.call.method === method && this.#silenced.call.body === body) this.#endSilence();
    const troubled = this.#case;
    const isDue =
      troubled &&
      !meetsEvents(troubled.trouble) &&
      (troubled.method ?? method) === method &&
      (troubled.nth ?? nth) === nth;
    if (!isDue) return pass(caller);
    const { lateErrorMs, ...afterwards } = troubled;
    if (lateErrorMs === undefined) return this.#trouble(troubled, call, caller, tenant, pass);
    this.#lateError = setTimeout(() => {
      this.#case = { ...afterwards, nth: nextNth(this.calls, method) };
      this.#trouble({ ...afterwards, trouble: "error" }, call, caller, tenant, pass);
    }, lateErrorMs);
  }

  #trouble(troubled: Case, call: Call, caller: Caller, tenant: string, pass: Pass): void {
    const controls = this.controls(tenant);
    const request = { id: FAULT_ID, method: call.method, effect: effectOf(troubled), times: 1 };
    const fault = controls.attempt("faults.insert", request);
    pass(caller);
    // It is still there if the call was refused first, or if a fault of the user's own fired instead.
    if (fault && !controls.attempt("faults.delete", { id: FAULT_ID })) call.trouble = troubled.trouble;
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
