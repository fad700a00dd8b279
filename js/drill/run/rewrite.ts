// Changes an event's body on its way to the consumer.
import type { Post } from "../../engine/core.js";
import { BEYOND_ASCII } from "../../engine/header-lines.js";
import { signWebhook } from "../../webhook.js";

type Request = Parameters<Post>;

/** It has characters of two and of three bytes. */
const ADDED_FIELD = '"later_release_note":"Ōtautahi – pātaka"';

/** A body of plain ASCII gains a field, as the API's may at any time, and is signed again. A forgery stays as it is. */
export async function withWideText(request: Request, secret: string): Promise<Request> {
  const [url, headers, body, signal] = request;
  if (BEYOND_ASCII.test(body)) return request;
  const longer = body.replace(/}\s*$/, `,${ADDED_FIELD}}`);
  const [before, after] = await Promise.all([body, longer].map((text) => signWebhook(text, secret)));
  return headers.includes(before) ? [url, headers.replace(before, after), longer, signal] : request;
}

/** A genuine event stays as it is. */
export async function withForgedRecord(request: Request, secret: string, id: string): Promise<Request> {
  const [url, headers, body, signal] = request;
  if (headers.includes(await signWebhook(body, secret))) return request;
  return [url, headers, body.replaceAll(JSON.parse(body).data.id, id), signal];
}
