// The Worker's module: it starts the wasm and hands every event to it.
import * as rust from "#bindings";
import module from "#wasm";

rust.initSync({ module });

export default { fetch: rust.fetch };

export class TenantObject {
  /** @param {DurableObjectState} state @param {unknown} env */
  constructor(state, env) {
    this.tenant = new rust.TenantObject(state, env);
  }

  /** @param {Request} request as `forward` in glue.js made it @returns {Promise<Response>} */
  async fetch(request) {
    const { headers } = request;
    return this.tenant.serve(decodeURIComponent(headers.get("head") ?? ""), Number(headers.get("over")), await request.bytes());
  }

  alarm() {
    this.tenant.alarm();
  }
}
