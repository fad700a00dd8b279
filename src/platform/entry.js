// The Worker's module: it starts the wasm and hands every event to it.
import assets from "#assets";
import * as rust from "#bindings";
import module from "#wasm";

rust.initSync({ module });
for (const [name, text] of Object.entries(assets)) rust.addAsset(name, text);

export default { fetch: rust.fetch };

export class TenantObject {
  /** @param {DurableObjectState} state @param {unknown} env */
  constructor(state, env) {
    this.tenant = new rust.TenantObject(state, env);
  }

  /** @param {Request} request as `forward` or `offerWorld` in glue.js made it @returns {Promise<Response>} */
  async fetch(request) {
    if (request.method === "PUT") return this.tenant.adopt(await request.text());
    const { headers } = request;
    return this.tenant.serve(decodeURIComponent(headers.get("head") ?? ""), Number(headers.get("over")), await request.bytes());
  }

  alarm() {
    this.tenant.alarm();
  }

  /** Each message would wake the object, and a watcher has nothing to say. @param {WebSocket} socket */
  webSocketMessage(socket) {
    socket.close(1003, 'send nothing but "ping"');
    this.tenant.countWatchers();
  }

  webSocketClose() {
    this.tenant.countWatchers();
  }

  webSocketError() {
    this.tenant.countWatchers();
  }
}
