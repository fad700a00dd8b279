// A fresh sandbox for one run. It notes each call, in whichever tenant, and sets the case's fault just before its moment.
import { type Caller, Core, type Runtime } from "../engine/core.js";
import type { SettingTexts } from "../engine/settings.js";
import type { Schemas } from "../types.js";
import { type Controls, controlsOf } from "./controls.js";
import { type Sighting, sight } from "./requests.js";
import { type Snapshot, takeSnapshot } from "./snapshot.js";
import { type Case, effectOf, meetsEvents } from "./troubles.js";

export type Side = Schemas["Role"];

export interface Call {
  method: string;
  /** Its place among the side's calls of this method, from 1. */
  nth: number;
  body: string;
  /** Left out if no answer came. */
  status?: number;
  response?: string;
  wasTroubled: boolean;
}

export interface Watchers {
  onRequest(): void;
  /** The command now waits for an answer that won't come, or has stopped waiting. */
  onSilence(isWaiting: boolean): void;
}

/** With an id of its own, a fault takes none from a world's seed. */
const FAULT_ID = "d7111000-0000-4000-8000-000000000000";

const replacesWorld = (control: string | undefined): boolean => control === "world.reset" || control === "world.import";

export class Stage extends Core {
  /** Those of the troubled side. */
  readonly calls: Call[] = [];
  /** How many calls the other side made. */
  otherCalls = 0;
  watchers: Watchers | undefined;
  #side: Side;
  #case: Case | undefined;
  #token: string | undefined;
  #counts = new Map<string, number>();
  #seen = new Set<string>();
  /** The tenants with API calls since their last reset. */
  #used = new Set<string>();
  #snapshots: Snapshot[] = [];
  #silenced: Caller | undefined;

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
    this.watchers?.onRequest();
    const pass = (to: Caller): void => super.serve(to, verb, url, headers, body);
    const request = sight(verb, url, headers);
    if (!request || request.isObserver) return pass(caller);
    const { tenant, method, control } = request;
    if (!this.#seen.has(tenant)) this.#troubleEvents(tenant);
    this.#seen.add(tenant);
    if (replacesWorld(control)) this.#keepSnapshot(tenant);
    if (method === undefined) {
      pass(caller);
      if (control === "subscribe" || replacesWorld(control)) this.#troubleEvents(tenant);
      return;
    }
    this.#used.add(tenant);
    const text = new TextDecoder().decode(body);
    if (this.#sideOf(request, text) === this.#side) return this.#serveCall(caller, tenant, method, text, pass);
    this.otherCalls++;
    pass(caller);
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

  #sideOf({ tenant, method = "", integrationId }: Sighting, body: string): Side | undefined {
    if (method.startsWith("supplier.")) return "supplier";
    if (method === "integrations.insert") return body.includes("partly_client_demo") ? "repairer" : this.#side;
    if (method !== "businesses.list") return "repairer";
    const credentials = this.controls(tenant).attempt("credentials.list", {})?.items;
    return credentials?.find((it) => it.integration_id === integrationId)?.scope;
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

  #serveCall(caller: Caller, tenant: string, method: string, body: string, pass: (to: Caller) => void): void {
    const call: Call = { method, nth: (this.#counts.get(method) ?? 0) + 1, body, wasTroubled: false };
    this.#counts.set(method, call.nth);
    this.#noticeGivingUp(call);
    this.calls.push(call);
    const noting: Caller = {
      respond(status, headers, response) {
        Object.assign(call, { status, response });
        caller.respond(status, headers, response);
      },
      accept: (...upgrade) => caller.accept(...upgrade),
      abandon: (cause) => caller.abandon(cause),
    };
    const troubled = this.#case;
    const isDue =
      troubled &&
      !meetsEvents(troubled.trouble) &&
      (troubled.method ?? method) === method &&
      (troubled.nth ?? call.nth) === call.nth;
    if (!isDue) return pass(noting);

    const controls = this.controls(tenant);
    const fault = controls.attempt("faults.insert", { id: FAULT_ID, method, effect: effectOf(troubled), times: 1 });
    pass(noting);
    // It is still there if the call was refused first, or if a fault of the user's own fired instead.
    call.wasTroubled = fault !== undefined && !controls.attempt("faults.delete", { id: FAULT_ID });
    if (!call.wasTroubled || troubled.trouble !== "no_answer") return;
    this.#silenced = caller;
    this.watchers?.onSilence(true);
    caller.onClose?.(() => this.#endSilence());
  }

  /** Some clients go on after their time-out, and leave the old connection open. It would keep them from ending. */
  #noticeGivingUp({ method, body }: Call): void {
    const silent = this.calls.find((call) => call.wasTroubled);
    if (silent?.method === method && silent.body === body) this.#endSilence();
  }

  #endSilence(): void {
    const caller = this.#silenced;
    if (!caller) return;
    this.#silenced = undefined;
    caller.abandon();
    this.watchers?.onSilence(false);
  }
}
