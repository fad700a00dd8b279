// Plain fetch, so that these tests see the wire and not our own client.
import { randomUUID } from "node:crypto";
import { expect, inject } from "vitest";

export const url = inject("url");
export const REPAIRER = {
  api_key: "partly_demo_repairer_3f8a1c0d9e2b4a67b1c2",
  integration_id: "0c000000-0000-4000-8000-000000000001",
};
export const SUPPLIER = {
  api_key: "partly_demo_supplier_8b4e2f1a6c0d3e9f7a25",
  integration_id: "0c000000-0000-4000-8000-000000000002",
};
export const SECRETS = {
  repairer: "pwh_5d1c7a90e3b24f68a1c09b7e4d2f6a83",
  supplier: "pwh_b82e4f07c6a1493d95e7203c8f1d5b6a",
};
export const INSTALL = {
  client_id: "partly_client_demo",
  client_secret: "secret_demo_8f3a",
  access_code: "ac_demo_valid_15m",
};
export const SEEDED = { identity: { external: "CCC-2026-04817" } };

export const headersOf = (pair) => ({
  authorization: `Bearer ${pair.api_key}`,
  "partly-integration-id": pair.integration_id,
});
export const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
export const times = (count, act) => Promise.all(Array.from({ length: count }, (_, index) => act(index)));

export function statusCounts(answers) {
  const counts = {};
  for (const { status } of answers) counts[status] = (counts[status] ?? 0) + 1;
  return counts;
}

export async function send(address, init) {
  const response = await fetch(address, init);
  const text = await response.text();
  const { status, headers } = response;
  return {
    status,
    headers,
    text,
    hint: headers.get("x-partifact-hint"),
    get body() {
      return JSON.parse(text);
    },
  };
}

/** A private world. With the name "" it is the base world. */
export function tenant(base = url, name = randomUUID()) {
  const post = (path, body = {}, headers = {}) =>
    send(base + path, {
      method: "POST",
      headers: { "content-type": "application/json", "x-partifact-tenant": name, ...headers },
      body: body.constructor === Object ? JSON.stringify(body) : body,
      duplex: "half",
    });
  const call = (method, body, pair = method.startsWith("supplier.") ? SUPPLIER : REPAIRER) =>
    post(`/api/2026-01/${method}`, body, headersOf(pair));
  const succeeding =
    (act) =>
    async (...args) => {
      const answer = await act(...args);
      expect(answer.status, `${args[0]}: ${answer.hint}`).toBe(200);
      return answer.body;
    };
  const ok = succeeding(call);
  const tryControl = (method, body) => post(`/__sandbox/${method}`, body);
  const control = succeeding(tryControl);
  const subscribe = (pair, target) =>
    succeeding(post)("/__webhooks/subscribe", { integration_id: pair.integration_id, url: target });
  const openJob = (external = randomUUID(), data = {}) => ok("repairer.jobs.insert", { identity: { external }, data });
  const events = async (pair) => (await control("events.list", { integration_id: pair?.integration_id })).items;

  async function toyotaOffers(job = SEEDED) {
    const { offers, suppliers } = await ok("repairer.jobs.baskets.latest.get", job);
    const toyota = suppliers.find((supplier) => supplier.name === "Christchurch Toyota — Parts");
    return offers.filter((offer) => offer.supplier_id === toyota.id).map((offer) => offer.id);
  }
  const order = async (job = SEEDED) =>
    ok("repairer.procurements.insert", { ...job, offer_ids: await toyotaOffers(job) });
  async function lifecycle(job = SEEDED) {
    const { id } = await order(job);
    await ok("supplier.procurements.confirm", { id });
    return ok("repairer.invoices.reconcile", { procurement_id: id });
  }
  return {
    name,
    base,
    post,
    call,
    ok,
    tryControl,
    control,
    subscribe,
    openJob,
    events,
    toyotaOffers,
    order,
    lifecycle,
  };
}
