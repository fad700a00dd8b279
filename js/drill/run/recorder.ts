// A fresh sandbox for one run. It notes each call, in whichever tenant, and hands the troubled side's to the injector.
import { type Caller, Core, type Purpose, type Runtime } from "../../engine/core.js";
import { headerPairs } from "../../engine/header-lines.js";
import type { SettingTexts } from "../../engine/settings.js";
import type { Call, Side, Trace } from "../model.js";
import { type Controls, controlsOf } from "./controls.js";
import type { Injector } from "./injector.js";
import { type Snapshot, takeSnapshot } from "./snapshot.js";
import type { Stopwatch } from "./stopwatch.js";

const NEEDED_HEADERS = ["authorization", "partly-integration-id", "content-type"];

const replacesWorld = (method: string): boolean => method === "world.reset" || method === "world.import";

export class Recorder extends Core {
  readonly calls: Call[] = [];
  phase: Call["phase"] = "test";
  /** Controls count too. */
  firstRequestAt: number | undefined;
  onRequest: (() => void) | undefined;
  #side: Side;
  #injector: Injector;
  #stopwatch: Stopwatch;
  #token: string | undefined;
  #seen = new Set<string>();
  /** The tenants with API calls since their last reset. */
  #used = new Set<string>();
  #snapshots: Snapshot[] = [];

  constructor(runtime: Runtime, settings: SettingTexts, side: Side, injector: Injector, stopwatch: Stopwatch) {
    super(runtime, settings);
    this.#side = side;
    this.#injector = injector;
    this.#stopwatch = stopwatch;
    this.#token = settings.SANDBOX_TOKEN;
  }

  override serve(caller: Caller, verb: string, url: string, given: string, body: Uint8Array | undefined): void {
    // The check may also read through the app, so this goes by the time and not by who calls.
    const headers = this.phase === "check" ? `x-partifact-observer:1\n${given}` : given;
    this.firstRequestAt ??= this.#stopwatch.now;
    this.onRequest?.();
    const pass = (to: Caller): void => super.serve(to, verb, url, headers, body);
    const purpose = this.purpose(verb, url, headers, body);
    if (!purpose || purpose.is_observer) return pass(caller);
    const { tenant, method } = purpose;
    const controls = this.#controls(tenant);
    if (!this.#seen.has(tenant)) this.#injector.prepare(controls, this.#side);
    this.#seen.add(tenant);
    if (replacesWorld(method)) this.#keepSnapshot(tenant);
    if (purpose.is_control) {
      pass(caller);
      if (method === "webhooks.subscribe" || replacesWorld(method)) this.#injector.prepare(controls, this.#side);
      return;
    }
    this.#used.add(tenant);
    const call = this.#note(purpose, headers, new TextDecoder().decode(body));
    const noted = this.#noting(call, caller);
    // The engine isn't told of a client that leaves, so a run notes an answer only when it was really due.
    const passCall = (to: Caller): void => pass({ ...to, onClose: undefined });
    if (!call.isOwn) return passCall(noted);
    const integrationId = purpose.integration_id;
    this.#injector.serve({ call, calls: this.calls, controls, integrationId, caller: noted, pass: passCall });
  }

  /** Causes no more trouble. */
  relent(): void {
    this.#injector.relent([...this.#seen].map((tenant) => this.#controls(tenant)));
  }

  /** Every world that the command has used, as it stands. */
  worlds(): Trace["worlds"] {
    const live = [...this.#used].flatMap((tenant) => this.#controls(tenant).attempt("world.export", {}) ?? []);
    return [...this.#snapshots.map(({ world }) => world), ...live];
  }

  /** The same, as they were left. They are of no more use afterwards. */
  finish(): Snapshot[] {
    for (const tenant of this.#used) this.#keepSnapshot(tenant);
    return this.#snapshots;
  }

  #controls(tenant: string): Controls {
    return controlsOf((...request) => super.serve(...request), tenant, this.#token);
  }

  #keepSnapshot(tenant: string): void {
    const snapshot = this.#used.delete(tenant) && takeSnapshot(this.#controls(tenant), this.#side);
    if (snapshot) this.#snapshots.push(snapshot);
  }

  #note({ method, is_read: isRead, side }: Purpose, headerLines: string, body: string): Call {
    const isOwn = side === this.#side;
    const nth = (this.calls.findLast((it) => it.method === method && it.isOwn === isOwn)?.nth ?? 0) + 1;
    const names = headerPairs(headerLines).map(([name]) => name.toLowerCase());
    const headers = NEEDED_HEADERS.filter((name) => names.includes(name));
    const call: Call = { method, isRead, isOwn, nth, body, headers, phase: this.phase, at: this.#stopwatch.now };
    this.calls.push(call);
    return call;
  }

  /** Passes the answer on to `caller`, and notes it in `call`. */
  #noting(call: Call, caller: Caller): Caller {
    return {
      respond: (status, headerLines, response) => {
        const headers = new Map(headerPairs(headerLines));
        Object.assign(call, { status, response, requestId: headers.get("x-request-id"), endedAt: this.#stopwatch.now });
        this.#injector.noteAnswer(call, headers.get("x-partifact-fault"));
        caller.respond(status, headerLines, response);
      },
      stall: (status, ...rest) => caller.stall?.((call.status = status), ...rest),
      accept: (...upgrade) => caller.accept(...upgrade),
      abandon: (cause) => {
        call.endedAt ??= this.#stopwatch.now;
        caller.abandon(cause);
      },
      onClose: (listener) => caller.onClose?.(listener),
    };
  }
}
