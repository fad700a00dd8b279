// The built Worker, with a count of what Cloudflare bills. GET /meter reads the count and starts it again.
import Unmetered, { TenantObject as UnmeteredObject } from "#sandbox";

const newMeter = () => ({
  /** @type {SqlStorageCursor<Record<string, SqlStorageValue>>[]} */
  cursors: [],
  alarmsSet: 0,
  alarmsRun: 0,
  awakeMillis: 0,
});

let meter = newMeter();

/** An object is billed while it has a request or an alarm to answer, or a timer pending. */
const reasonsToBeAwake = new Set();
let countedUntil = 0;

/** @param {() => unknown} [change] adds or removes a reason */
function countAwake(change) {
  if (reasonsToBeAwake.size > 0) meter.awakeMillis += Date.now() - countedUntil;
  countedUntil = Date.now();
  change?.();
}

/** @template T @param {Promise<T>} work @returns {Promise<T>} */
function awakeFor(work) {
  countAwake(() => reasonsToBeAwake.add(work));
  return work.finally(() => countAwake(() => reasonsToBeAwake.delete(work)));
}

const { setTimeout: start, clearTimeout: cancel } = globalThis;
Object.assign(globalThis, {
  /** @param {() => void} ring @param {number} millis */
  setTimeout(ring, millis) {
    const id = Number(start(() => (countAwake(() => reasonsToBeAwake.delete(id)), ring()), millis));
    countAwake(() => reasonsToBeAwake.add(id));
    return id;
  },
  /** @param {number} id */
  clearTimeout(id) {
    countAwake(() => reasonsToBeAwake.delete(id));
    cancel(id);
  },
});

/** The bindings ask for the buffer anew each time that the memory has grown. */
let memoryBytes = 0;
const bufferOf = Object.getOwnPropertyDescriptor(WebAssembly.Memory.prototype, "buffer")?.get;
Object.defineProperty(WebAssembly.Memory.prototype, "buffer", {
  get() {
    const buffer = bufferOf?.call(this);
    memoryBytes = buffer.byteLength;
    return buffer;
  },
});

/** @returns {Response} */
function readMeter() {
  countAwake();
  const { cursors, alarmsSet, alarmsRun, awakeMillis } = meter;
  meter = newMeter();
  return Response.json({
    rowsWritten: cursors.reduce((sum, cursor) => sum + cursor.rowsWritten, alarmsSet),
    rowsRead: cursors.reduce((sum, cursor) => sum + cursor.rowsRead, 0),
    alarmsRun,
    awakeMillis,
    memoryBytes,
  });
}

export default class extends Unmetered {
  /** @param {Request} request @returns {Promise<Response>} */
  async fetch(request) {
    return request.url.endsWith("/meter") ? readMeter() : super.fetch(request);
  }
}

export class TenantObject extends UnmeteredObject {
  /** @param {DurableObjectState} state @param {unknown} env */
  constructor(state, env) {
    const { storage } = state;
    const exec = storage.sql.exec.bind(storage.sql);
    const setAlarm = storage.setAlarm.bind(storage);
    Object.assign(storage.sql, {
      /** @param {Parameters<typeof exec>} args */
      exec(...args) {
        const cursor = exec(...args);
        meter.cursors.push(cursor);
        return cursor;
      },
    });
    storage.setAlarm = (...args) => {
      meter.alarmsSet++;
      return setAlarm(...args);
    };
    super(state, env);
  }

  /** @param {Request} request */
  fetch(request) {
    return awakeFor(super.fetch(request));
  }

  alarm() {
    meter.alarmsRun++;
    return awakeFor(super.alarm());
  }
}
