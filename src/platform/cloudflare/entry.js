// What Cloudflare calls. It adds to the wasm the assets, an answer and an alarm for whatever a trap cuts off, and a way
// to wait that leaves nothing behind in the wasm if the request is cancelled.
import { WorkerEntrypoint } from "cloudflare:workers";
import assets from "#assets";
import { fetch as route, TenantObject as Tenant } from "#bindings";
import { Alarm } from "./alarm.js";
import { inWasm } from "./instance.js";
import { logError } from "./log.js";

/** @param {string} name @returns {Uint8Array | undefined} */
const builtAsset = (name) => (Object.hasOwn(assets, name) ? new TextEncoder().encode(assets[name]) : undefined);
Object.assign(globalThis, { builtAsset });

/** It needs no wasm, since that is what failed. @param {unknown} error @returns {Response} */
function failure(error) {
  const id = `req_${crypto.randomUUID().replaceAll("-", "")}`;
  logError("trap", error, { request_id: id, status: 500 });
  const headers = {
    "x-request-id": id,
    "x-partifact-hint": "the sandbox failed; retry the call",
    "access-control-allow-origin": "*",
    "access-control-expose-headers": "x-request-id, x-partifact-hint",
  };
  return Response.json({ type: "internal" }, { status: 500, headers });
}

const DELAY_HEADER = "x-partifact-delay-ms";

/** Plays the delay that a tenant has asked for, so that its object can sleep. @param {Response} response */
async function afterDelay(response) {
  const millis = response.headers.get(DELAY_HEADER);
  if (millis === null) return response;
  const delayed = new Response(await response.arrayBuffer(), response);
  delayed.headers.delete(DELAY_HEADER);
  await scheduler.wait(Number(millis));
  return delayed;
}

export default class extends WorkerEntrypoint {
  /** @param {Request} request */
  fetch(request) {
    return inWasm(() => route(request, this.env, this.ctx)).then(afterDelay, failure);
  }
}

export class TenantObject {
  #make;
  #alarm;
  /** @type {{ tenant: Tenant, instanceId: number } | undefined} */
  #made;

  /** @param {DurableObjectState} state @param {unknown} env */
  constructor(state, env) {
    this.#make = () => new Tenant(state, env);
    this.#alarm = new Alarm(state.storage, () => this.#with((tenant) => tenant.alarm()));
    Object.assign(state.storage, { wakeAt: this.#alarm.set.bind(this.#alarm) });
  }

  /** Its Rust half dies with the wasm's instance. @template T @param {(tenant: Tenant) => Promise<T>} call */
  #with(call) {
    return inWasm((instanceId) => {
      if (this.#made?.instanceId !== instanceId) this.#made = { tenant: this.#make(), instanceId };
      return call(this.#made.tenant);
    });
  }

  /** @param {Request} request */
  fetch(request) {
    return this.#with((tenant) => tenant.fetch(request)).catch(async (error) => {
      // The call may have stored work without setting the alarm for it.
      await this.#alarm.setAfterFailure();
      return failure(error);
    });
  }

  /** An error makes the runtime try again, but only six times. So it is kept for when no alarm could be set. */
  async alarm() {
    if (!(await this.#alarm.ring())) throw new Error("The next alarm could not be set.");
  }

  /** These store nothing, so the alarm stays right. @param {(tenant: Tenant) => Promise<void>} handle */
  #onSocket(handle) {
    return this.#with(handle).catch((error) => logError("socket", error));
  }

  /** @param {unknown[]} event */
  webSocketMessage(...event) {
    return this.#onSocket((tenant) => tenant.webSocketMessage(...event));
  }

  /** @param {unknown[]} event */
  webSocketClose(...event) {
    return this.#onSocket((tenant) => tenant.webSocketClose(...event));
  }

  /** @param {unknown[]} event */
  webSocketError(...event) {
    return this.#onSocket((tenant) => tenant.webSocketError(...event));
  }
}
