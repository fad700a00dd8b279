// The least that a Worker with a Durable Object for each tenant can do.

/** @typedef {{ TENANTS: DurableObjectNamespace, BODY: string }} Env */

export default {
  /** @param {Request} request @param {Env} env @returns {Promise<Response>} */
  fetch: (request, env) => env.TENANTS.getByName(request.headers.get("x-partifact-tenant") ?? "").fetch(request),
};

export class TenantObject {
  /** @param {DurableObjectState} _state @param {Env} env */
  constructor(_state, env) {
    this.body = env.BODY;
  }

  /** @param {Request} request @returns {Promise<Response>} */
  async fetch(request) {
    await request.text();
    return new Response(this.body, { headers: { "content-type": "application/json" } });
  }
}
