// A light client, so that a timing is mostly the server's. It throws on anything but a 200.
import { readFileSync } from "node:fs";
import { Agent, request } from "node:http";

const { paths } = JSON.parse(readFileSync(new URL("../openapi.json", import.meta.url), "utf8"));
/** @type {Record<string, string>} */
const PATHS = Object.fromEntries(Object.entries(paths).map(([path, { post }]) => [post.operationId, path]));

export const CREDENTIALS = {
  repairer: {
    authorization: "Bearer partly_demo_repairer_3f8a1c0d9e2b4a67b1c2",
    "partly-integration-id": "0c000000-0000-4000-8000-000000000001",
  },
  supplier: {
    authorization: "Bearer partly_demo_supplier_8b4e2f1a6c0d3e9f7a25",
    "partly-integration-id": "0c000000-0000-4000-8000-000000000002",
  },
};
export const GET_PATH = "/api/2026-01/repairer.jobs.get";
export const SEEDED = { identity: { external: "CCC-2026-04817" } };

/** workerd closes a connection after five idle seconds. */
const agent = new Agent({ keepAlive: true, timeout: 3000 });

/** @param {string} url @param {Record<string, string>} [headers] @param {string} [body] @returns {Promise<string>} */
export function send(url, headers = {}, body) {
  return new Promise((resolve, reject) => {
    const sent = request(url, { agent, method: body === undefined ? "GET" : "POST", headers }, (response) => {
      let text = "";
      response.setEncoding("utf8").on("data", (chunk) => (text += chunk));
      response.on("end", () =>
        response.statusCode === 200 ? resolve(text) : reject(new Error(`${url}: ${response.statusCode} ${text}`)),
      );
    });
    sent.on("error", reject).end(body);
  });
}

/** @typedef {(method: string, body?: object | string) => Promise<string>} Caller */

/** @typedef {typeof send} Send */

/** @param {string} url @param {string} [name] @param {Send} [transport] @returns {Caller} */
export function tenant(url, name = crypto.randomUUID(), transport = send) {
  return (method, body = {}) => {
    const headers = {
      "content-type": "application/json",
      "x-partifact-tenant": name,
      ...CREDENTIALS[method.startsWith("supplier.") ? "supplier" : "repairer"],
    };
    return transport(url + PATHS[method], headers, typeof body === "string" ? body : JSON.stringify(body));
  };
}

/** @param {string} external @returns {object} */
export const newJob = (external) => ({
  identity: { external },
  data: { claim_number: "CLM-77120", vehicle: { plate: "MQD317" } },
});

/** @param {() => Promise<unknown>} work @returns {Promise<number>} */
export async function millisOf(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** @param {number} count @param {(index: number) => Promise<unknown>} work runs on 16 connections */
export async function inParallel(count, work) {
  let next = 0;
  const drain = async () => {
    while (next < count) await work(next++);
  };
  await Promise.all(Array.from({ length: 16 }, drain));
}

/** @param {string} url @returns {Promise<Caller>} a world that calls have filled to its 5,000 jobs */
export async function fullWorld(url) {
  const call = tenant(url);
  await inParallel(4999, (index) => call("repairer.jobs.insert", newJob(`JOB-${index}`)));
  return call;
}

/** @param {Caller} call @param {number} count @returns {Promise<string>} an export with this many waiting orders */
export async function worldOfOrders(call, count) {
  await call("clock.freeze", { frozen: true });
  for (let left = count; left > 0; left -= 1000) {
    await call("autopilot.set", { repairer: { orders_every_seconds: 1, times: Math.min(left, 1000) } });
    await call("clock.advance", { seconds: 1000 });
  }
  return call("world.export");
}
