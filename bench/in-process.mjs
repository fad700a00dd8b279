// Calls through `createSandbox`, with no socket.
import { inTurn, spread } from "./figures.mjs";
import { CREDENTIALS, GET_PATH, newJob, SEEDED } from "./http.mjs";
import { PLAN } from "./plan.mjs";

/** A name in a variable, so that checking types needs no build. */
export const ENGINE = "rails-sandbox/engine";
/** Fewer than a world holds. */
const JOBS_A_TENANT = 4000;

/** @param {() => Promise<unknown>} call @returns {Promise<number>} of calls made one after another */
async function callsASecond(call) {
  const start = performance.now();
  let count = 0;
  for (; performance.now() - start < 500 * PLAN.roundSeconds; count++) await call();
  return (count * 1000) / (performance.now() - start);
}

/** @returns {Promise<import("./page.mjs").Result>} */
export async function inProcess() {
  const { createSandbox } = await import(ENGINE);
  const sandbox = await createSandbox();
  const reader = sandbox.tenant();
  let writer = sandbox.tenant();
  let inserted = 0;
  const request = { method: "POST", headers: CREDENTIALS.repairer, body: JSON.stringify(SEEDED) };
  const calls = {
    async "reads through `fetch`"() {
      const response = await sandbox.fetch(reader.url + GET_PATH, request);
      const text = await response.text();
      if (!response.ok) throw new Error(`${response.status} ${text}`);
    },
    "reads through the typed client": () => reader.repairer.call("repairer.jobs.get", SEEDED),
    "inserts through the typed client"() {
      if (++inserted % JOBS_A_TENANT === 0) writer = sandbox.tenant();
      return writer.repairer.call("repairer.jobs.insert", newJob(`JOB-${inserted}`));
    },
  };
  try {
    await inTurn(1, Object.values(calls), callsASecond);
    const samples = await inTurn(PLAN.rounds, Object.values(calls), callsASecond);
    const rows = Object.keys(calls).map((name, index) => [name, spread(samples[index])]);
    return { tables: { "Calls with no socket": [["load", "calls a second"], ...rows] } };
  } finally {
    await sandbox.stop();
  }
}
