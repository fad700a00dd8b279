// Signing and verifying on Web Crypto, so that it runs in Node, a browser or a Worker.
import { shareIdentity } from "./error-identity.js";
import type { WebhookEvent } from "./types.js";

export const SIGNATURE_HEADER = "partly-hmac-sha256";

export type RawBody = string | Uint8Array | ArrayBuffer;
export type WebhookRefusal = "missing_signature" | "bad_signature" | "bad_body" | "stale";

export class WebhookError extends Error {
  override readonly name = "WebhookError";
  readonly reason: WebhookRefusal;

  constructor(reason: WebhookRefusal, message: string) {
    super(message);
    this.reason = reason;
  }
}

shareIdentity(WebhookError, "WebhookError");

export interface Delivery {
  /** As it arrived. JSON that was parsed and written again has another signature. */
  body: RawBody;
  /** The header `partly-hmac-sha256`. */
  signature: string | string[] | null | undefined;
  /** The whole secret, with `pwh_`. */
  secret: string;
  /** How far `timestamp` may be from now. 300 by default. */
  toleranceSeconds?: number;
  /** The time to judge `timestamp` by, as a date or in milliseconds since 1970. By default the clock's. */
  now?: Date | number;
}

function bytesOf(body: RawBody): Uint8Array<ArrayBuffer> {
  if (typeof body === "string") return new TextEncoder().encode(body);
  if (typeof body?.byteLength !== "number")
    throw new TypeError("body must be the raw text or bytes of the delivery, not parsed JSON");
  return new Uint8Array(body as ArrayBuffer);
}

function keyOf(secret: string): ReturnType<typeof crypto.subtle.importKey> {
  if (!secret) throw new TypeError("secret is empty; take it from the control credentials.list");
  return crypto.subtle.importKey("raw", bytesOf(secret), { name: "HMAC", hash: "SHA-256" }, false, ["sign", "verify"]);
}

/** The value of the signature header for this body. */
export async function signWebhook(body: RawBody, secret: string): Promise<string> {
  return btoa(
    String.fromCharCode(...new Uint8Array(await crypto.subtle.sign("HMAC", await keyOf(secret), bytesOf(body)))),
  );
}

/** Returns the event, or throws a `WebhookError`. Deduplicating by `id` is left to you. */
export async function verifyWebhook({
  body,
  signature,
  secret,
  toleranceSeconds = 300,
  now = Date.now(),
}: Delivery): Promise<WebhookEvent> {
  if (!Number.isFinite(Number(now))) throw new TypeError("now must be a Date, or milliseconds since 1970");
  const [bytes, key, given] = [bytesOf(body), await keyOf(secret), String(signature ?? "").trim()];
  if (!given) throw new WebhookError("missing_signature", `The header ${SIGNATURE_HEADER} is missing`);
  const digest =
    /^[A-Za-z0-9+/]{43}=$/.test(given) && Uint8Array.from(atob(given), (character) => character.charCodeAt(0));
  if (!digest || !(await crypto.subtle.verify("HMAC", key, digest, bytes))) {
    throw new WebhookError("bad_signature", "The signature doesn't fit this body and secret");
  }
  let event: WebhookEvent | null;
  try {
    event = JSON.parse(new TextDecoder().decode(bytes)) as WebhookEvent | null;
  } catch {
    event = null;
  }
  const age = Number(now) - Date.parse(event?.timestamp ?? "");
  if (!event || Number.isNaN(age)) throw new WebhookError("bad_body", "The body is not an event with a timestamp");
  if (!(Math.abs(age) <= toleranceSeconds * 1000))
    throw new WebhookError("stale", `The event was stamped at ${event.timestamp}`);
  return event;
}
