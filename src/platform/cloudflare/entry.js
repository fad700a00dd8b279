// What Cloudflare calls. It adds to the wasm the assets, an answer for the requests that a trap cuts off, and a way to
// wait that leaves nothing behind in the wasm if the request is cancelled.
import { WorkerEntrypoint } from "cloudflare:workers";
import assets from "#assets";
import { fetch as route, TenantObject as Tenant } from "#bindings";
import { inWasm, noteFailure } from "./instance.js";

/** @param {string} name @returns {Uint8Array | undefined} */
const builtAsset = (name) => (Object.hasOwn(assets, name) ? new TextEncoder().encode(assets[name]) : undefined);
Object.assign(globalThis, { builtAsset });

/** @type {Set<(error: unknown) => void>} */
const unanswered = new Set();

addEventListener("error", ({ error }) => {
  noteFailure(error);
  for (const fail of unanswered) fail(error?.cause ?? error);
});

/** It needs no wasm, since that is what failed. @param {unknown} error @returns {Response} */
function failure(error) {
  const id = `req_${crypto.randomUUID().replaceAll("-", "")}`;
  const cause = String(error).split("\n")[0].slice(0, 300);
  console.error(JSON.stringify({ level: "error", event: "trap", request_id: id, status: 500, cause }));
  const headers = {
    "x-request-id": id,
    "x-partifact-hint": "the sandbox failed; retry the call",
    "access-control-allow-origin": "*",
    "access-control-expose-headers": "x-request-id, x-partifact-hint",
  };
  return Response.json({ type: "internal" }, { status: 500, headers });
}

/** @param {() => Promise<Response>} answer @returns {Promise<Response>} */
async function answerOrFail(answer) {
  const { promise, resolve, reject } = Promise.withResolvers();
  unanswered.add(reject);
  try {
    answer().then(resolve, reject);
    return await promise;
  } catch (error) {
    return failure(error);
  } finally {
    unanswered.delete(reject);
  }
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
    return answerOrFail(() => inWasm(() => route(request, this.env, this.ctx))).then(afterDelay);
  }
}

export class TenantObject {
  #make;
  /** @type {{ tenant: Tenant, instanceId: number } | undefined} */
  #made;

  /** @param {DurableObjectState} state @param {unknown} env */
  constructor(state, env) {
    this.#make = () => new Tenant(state, env);
  }

  /** Its Rust half dies with the wasm's instance. @template T @param {(tenant: Tenant) => T} call */
  #with(call) {
    return inWasm((instanceId) => {
      if (this.#made?.instanceId !== instanceId) this.#made = { tenant: this.#make(), instanceId };
      return call(this.#made.tenant);
    });
  }

  /** @param {Request} request */
  fetch(request) {
    return answerOrFail(() => this.#with((tenant) => tenant.fetch(request)));
  }

  alarm() {
    return this.#with((tenant) => tenant.alarm());
  }

  /** @param {unknown[]} event */
  webSocketMessage(...event) {
    return this.#with((tenant) => tenant.webSocketMessage(...event));
  }

  /** @param {unknown[]} event */
  webSocketClose(...event) {
    return this.#with((tenant) => tenant.webSocketClose(...event));
  }

  /** @param {unknown[]} event */
  webSocketError(...event) {
    return this.#with((tenant) => tenant.webSocketError(...event));
  }
}
