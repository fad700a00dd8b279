// A repairer's integration: it orders a job's OEM parts, and books each invoice when its order is confirmed.
import { createServer, type Server } from "node:http";
import { buffer } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import {
  ApiError,
  type Client,
  type Schemas,
  SIGNATURE_HEADER,
  verifyWebhook,
  WebhookError,
  type WebhookEvent,
} from "rails-sandbox/client";

export interface Estimate {
  reference: string;
  plate: string;
  parts: string[];
}

/** What the shop keeps of its own. */
export interface Books {
  orderStatus: Map<string, string>;
  payable: string[];
  handledEvents: Set<string>;
}

export const fetchWithin =
  (timeoutMs: number): typeof fetch =>
  (url, init) =>
    fetch(url, { ...init, signal: AbortSignal.timeout(timeoutMs) });

/** The real API may send a status as a plain string. */
const statusOf = ({ status }: { status: string | { type: string } }): string =>
  typeof status === "string" ? status : status.type;

/** fetch throws a TypeError when the network fails. */
const isPassing = (error: unknown): boolean =>
  error instanceof ApiError ? error.retryable : error instanceof TypeError || (error as Error).name === "TimeoutError";

/** Each step looks before it writes, so running it again after a lost response does nothing twice. */
async function withRetries<T>(step: () => Promise<T>): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await step();
    } catch (error) {
      if (!isPassing(error) || attempt === 4) throw error;
      const askedSeconds = error instanceof ApiError ? error.retryAfterSeconds : undefined;
      await sleep(askedSeconds ? askedSeconds * 1000 : 25 * 2 ** attempt);
    }
  }
}

export async function orderParts(api: Client, { reference, plate, parts }: Estimate): Promise<Schemas["Procurement"]> {
  const identity = { external: reference };
  await withRetries(() =>
    api.call("repairer.jobs.insert", { identity, if: { exists: "ignore" }, data: { vehicle: { plate } } }),
  );

  await withRetries(async () => {
    const { items } = await api.call("repairer.jobs.parts.list", { identity });
    const missing = parts.filter((name) => !items.some((part) => part.name === name));
    if (missing.length > 0)
      await api.call("repairer.jobs.parts.insert", { identity, parts: missing.map((name) => ({ name })) });
  });

  return withRetries(async () => {
    for await (const order of api.paginate("repairer.procurements.list", { identity })) {
      if (statusOf(order) !== "cancelled") return order;
    }
    const { offers } = await api.call("repairer.jobs.baskets.latest.get", { identity });
    const offer_ids = offers.filter((offer) => offer.condition === "oem").map((offer) => offer.id);
    return api.call("repairer.procurements.insert", { identity, offer_ids });
  });
}

/** The status of each job, by its reference. */
export function jobBoard(api: Client): Promise<Map<string, string>> {
  return withRetries(async () => {
    const board = new Map<string, string>();
    for await (const job of api.paginate("repairer.jobs.list")) board.set(job.external_id, statusOf(job));
    return board;
  });
}

async function handleEvent(api: Client, books: Books, event: WebhookEvent): Promise<void> {
  if (books.handledEvents.has(event.id) || !event.event_type.startsWith("procurement.")) return;
  const { id } = event.data;
  // Events may come in any order, so each is only a cue to read the order.
  const order = await withRetries(() => api.call("repairer.procurements.get", { id }));
  books.orderStatus.set(id, statusOf(order));
  if (event.event_type === "procurement.order_confirmed") {
    const invoice = await withRetries(() => api.call("repairer.invoices.reconcile", { procurement_id: id }));
    books.payable.push(invoice.total);
  }
  books.handledEvents.add(event.id);
}

export function webhookServer(api: Client, secret: string, books: Books): Server {
  // Events arrive several at once. Handling them in turn keeps a slow read from overwriting a newer one.
  let latest: Promise<unknown> = Promise.resolve();
  return createServer(async (request, response) => {
    try {
      const event = await verifyWebhook({
        body: await buffer(request),
        signature: request.headers[SIGNATURE_HEADER],
        secret,
      });
      const handled = latest.then(() => handleEvent(api, books, event));
      latest = handled.catch(() => {});
      await handled;
      response.writeHead(204).end();
    } catch (error) {
      // After a 500 the event comes again.
      response.writeHead(error instanceof WebhookError ? 401 : 500).end();
    }
  });
}
