// The built Worker, with a count of what Cloudflare bills. GET /meter reads the count and starts it again.
import Unmetered, { TenantObject as UnmeteredObject } from "#sandbox";

const newMeter = () => ({
  /** @type {SqlStorageCursor<Record<string, SqlStorageValue>>[]} */
  cursors: [],
  alarmsSet: 0,
  alarmsRun: 0,
});

let meter = newMeter();

/** @returns {Response} */
function readMeter() {
  const { cursors, alarmsSet, alarmsRun } = meter;
  meter = newMeter();
  return Response.json({
    rowsWritten: cursors.reduce((sum, cursor) => sum + cursor.rowsWritten, alarmsSet),
    rowsRead: cursors.reduce((sum, cursor) => sum + cursor.rowsRead, 0),
    alarmsRun,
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

  alarm() {
    meter.alarmsRun++;
    return super.alarm();
  }
}
