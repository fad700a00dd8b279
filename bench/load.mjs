// Calls a second over HTTP, as wrk counts them.
import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";
import { root } from "../scripts/lib/shell.mjs";
import { inTurn } from "./figures.mjs";
import { CREDENTIALS, GET_PATH, newJob, SEEDED } from "./http.mjs";
import { CONNECTIONS, PLAN } from "./plan.mjs";

/** @typedef {{ url: string, body: object }} Load */

/** @param {{ url: string }} server @returns {Load} */
export const reads = ({ url }) => ({ url: url + GET_PATH, body: SEEDED });

/** @param {{ url: string }} server @returns {Load} */
export const inserts = ({ url }) => ({ url: `${url}/api/2026-01/repairer.jobs.insert`, body: newJob("JOB-%d") });

/** @param {Load} load @param {number} seconds @returns {Promise<number>} */
async function callsASecond({ url, body }, seconds) {
  const headers = Object.entries({ ...CREDENTIALS.repairer, "content-type": "application/json" });
  const options = ["-t1", `-c${CONNECTIONS}`, `-d${seconds}s`, "--timeout", "10s", "-s", join(root, "bench/load.lua")];
  const { stdout } = await promisify(execFile)("wrk", [
    ...options,
    ...headers.flatMap(([name, value]) => ["-H", `${name}: ${value}`]),
    url,
    "--",
    JSON.stringify(body),
    crypto.randomUUID(),
  ]);
  const { perSecond, failed } = JSON.parse(stdout.slice(stdout.lastIndexOf("{")));
  if (failed > 0 || perSecond === 0) throw new Error(`${failed} calls to ${url} failed`);
  return perSecond;
}

/** @param {Load[]} loads @returns {Promise<number[][]>} each one's calls a second, by round */
export async function throughput(loads) {
  for (const load of loads) await callsASecond(load, PLAN.warmUpSeconds);
  return inTurn(PLAN.rounds, loads, (load) => callsASecond(load, PLAN.roundSeconds));
}
