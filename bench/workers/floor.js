// The least that a Worker with a Durable Object for each tenant can do.

/** @typedef {{ TENANTS: DurableObjectNamespace, BODY: string }} Env */

export default {
  /** @param {Request} request @param {Env} env @returns {Promise<Response>} */
  fetch: (request, env) => env.TENANTS.getByName(request.headers.get("x-partifact-tenant") ?? "").fetch(request),
};

export class TenantObject {
  isSetUp = false;

  /** @param {DurableObjectState} state @param {Env} env */
  constructor(state, env) {
    this.storage = state.storage;
    this.body = env.BODY;
  }

  /** @param {Request} request @returns {Promise<Response>} */
  async fetch(request) {
    const text = await request.text();
    if (request.url.endsWith(".insert")) this.write(text);
    return new Response(this.body, { headers: { "content-type": "application/json" } });
  }

  /** @param {string} text */
  write(text) {
    if (!this.isSetUp) {
      this.storage.sql.exec("CREATE TABLE IF NOT EXISTS rows (value TEXT)");
      void this.storage.setAlarm(Date.now() + 3_600_000);
      this.isSetUp = true;
    }
    this.storage.sql.exec("INSERT INTO rows VALUES (?)", text);
  }

  alarm() {}
}
