// The class that the runtime makes a tenant's Durable Object from.
import * as rust from "#bindings";
import { failure, logError } from "./failure.js";
import { unpack } from "./parcel.js";

export class TenantObject {
  /** @type {rust.TenantObject | undefined} */
  #tenant;
  #open;

  /** @param {DurableObjectState} state @param {unknown} env */
  constructor(state, env) {
    this.#open = () => new rust.TenantObject(state, env);
  }

  /**
   * What was in memory can't be trusted after an exception has cut through the wasm, so the next use starts from storage.
   * @template T @param {(tenant: rust.TenantObject) => T} work @returns {T}
   */
  #use(work) {
    try {
      return work((this.#tenant ??= this.#open()));
    } catch (error) {
      this.#tenant = undefined;
      throw error;
    }
  }

  /** @param {Request} request from door.js, or a forked world from `offerWorld` @returns {Promise<Response>} */
  async fetch(request) {
    try {
      const parcel = unpack(request);
      const body = parcel?.body ?? (await request.bytes());
      return this.#use((tenant) => (parcel ? tenant.serve(parcel.head, parcel.over, body) : tenant.adopt(body)));
    } catch (error) {
      return failure("internal", "tenant", error);
    }
  }

  alarm() {
    try {
      this.#use((tenant) => tenant.alarm());
    } catch (error) {
      logError("alarm", error);
      // This makes the runtime try again.
      throw error;
    }
  }

  /** Each message would wake the object, and a watcher has nothing to say. @param {WebSocket} socket */
  webSocketMessage(socket) {
    socket.close(1003, 'send nothing but "ping"');
    this.webSocketClose();
  }

  webSocketClose() {
    this.#use((tenant) => tenant.countWatchers());
  }

  webSocketError() {
    this.webSocketClose();
  }
}
