// The built Worker, with a count of what Cloudflare bills. GET /meter reads the count and starts it again.
import sandbox, { TenantObject as Unmetered } from "#sandbox";

/** @type {SqlStorageCursor<Record<string, SqlStorageValue>>[]} */
const cursors = [];
let [alarmsSet, alarmsRun] = [0, 0];

/** @returns {Response} */
function readMeter() {
  const seen = cursors.splice(0);
  const rowsWritten = seen.reduce((sum, cursor) => sum + cursor.rowsWritten, alarmsSet);
  const reading = { rowsWritten, rowsRead: seen.reduce((sum, cursor) => sum + cursor.rowsRead, 0), alarmsRun };
  [alarmsSet, alarmsRun] = [0, 0];
  return Response.json(reading);
}

export default {
  /** @type {typeof sandbox.fetch} */
  fetch: async (request, env, context) => (request.url.endsWith("/meter") ? readMeter() : sandbox.fetch(request, env, context)),
};

export class TenantObject extends Unmetered {
  /** @param {DurableObjectState} state @param {unknown} env */
  constructor(state, env) {
    const { storage } = state;
    const [exec, setAlarm] = [storage.sql.exec.bind(storage.sql), storage.setAlarm.bind(storage)];
    Object.assign(storage.sql, { exec: (/** @type {Parameters<typeof exec>} */ ...args) => cursors[cursors.push(exec(...args)) - 1] });
    storage.setAlarm = (time) => (alarmsSet++, setAlarm(time));
    super(state, env);
  }

  alarm() {
    alarmsRun++;
    super.alarm();
  }
}
