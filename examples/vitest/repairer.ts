// A repairer's integration: it orders a job's OEM parts, and reconciles each invoice when its order is confirmed.
import { createServer, type Server } from "node:http";
import { buffer } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { ApiError, type Client, type Schemas, SIGNATURE_HEADER, verifyWebhook, WebhookError } from "rails-sandbox/client";

export interface Estimate {
  reference: string;
  plate: string;
  parts: string[];
}

/** Each step looks before it writes, so running it again after a lost response does nothing twice. */
async function withRetries<T>(step: () => Promise<T>): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await step();
    } catch (error) {
      if (!(error instanceof ApiError && error.retryable) || attempt === 4) throw error;
      await sleep(error.retryAfterSeconds ? error.retryAfterSeconds * 1000 : 50 * 2 ** attempt);
    }
  }
}

export async function orderParts(api: Client, { reference, plate, parts }: Estimate): Promise<Schemas["Procurement"]> {
  const identity = { external: reference };
  await withRetries(() => api.call("repairer.jobs.insert", { identity, if: { exists: "ignore" }, data: { vehicle: { plate } } }));

  await withRetries(async () => {
    const { items } = await api.call("repairer.jobs.parts.list", { identity });
    const missing = parts.filter((name) => !items.some((part) => part.name === name));
    if (missing.length > 0) await api.call("repairer.jobs.parts.insert", { identity, parts: missing.map((name) => ({ name })) });
  });

  return withRetries(async () => {
    for await (const order of api.paginate("repairer.procurements.list", { identity })) {
      if (order.status.type !== "cancelled") return order;
    }
    const { offers } = await api.call("repairer.jobs.baskets.latest.get", { identity });
    const offer_ids = offers.filter((offer) => offer.condition === "oem").map((offer) => offer.id);
    return api.call("repairer.procurements.insert", { identity, offer_ids });
  });
}

export function webhookServer(api: Client, secret: string, onInvoice: (invoice: Schemas["Invoice"]) => void): Server {
  const handled = new Set<string>();
  return createServer(async (request, response) => {
    try {
      const event = await verifyWebhook({ body: await buffer(request), signature: request.headers[SIGNATURE_HEADER], secret });
      if (event.event_type === "procurement.order_confirmed" && !handled.has(event.id)) {
        onInvoice(await api.call("repairer.invoices.reconcile", { procurement_id: event.data.id }));
        handled.add(event.id);
      }
      response.writeHead(204).end();
    } catch (error) {
      // After a 500 the event comes again.
      response.writeHead(error instanceof WebhookError ? 401 : 500).end();
    }
  });
}
