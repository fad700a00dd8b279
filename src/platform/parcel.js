// How a request travels from the Worker to a tenant. It is of our own making, so no caller can forge a part of it.

/** Cloudflare's logs hide a header that has "secret" in its name, and this one holds the caller's key. */
const HEADER = "secret-request";
/** A body this small rides in the header, which saves the tenant a stream and a wait. */
const INLINE_BYTES = 4096;

/**
 * @param {string} head @param {Uint8Array | number} body or the limit that it went past @param {boolean} wantsSocket
 * @returns {RequestInit}
 */
export function pack(head, body, wantsSocket) {
  const start = `${encodeURIComponent(head)};`;
  if (wantsSocket) return { headers: { [HEADER]: `${start}0;`, upgrade: "websocket" } };
  if (typeof body === "number") return { method: "POST", headers: { [HEADER]: `${start}${body};` } };
  if (body.length <= INLINE_BYTES) return { method: "POST", headers: { [HEADER]: `${start}0;${body.toBase64()}` } };
  return { method: "POST", headers: { [HEADER]: `${start}0` }, body };
}

/**
 * @param {Request} request
 * @returns {{ head: string, over: number, body: Uint8Array | undefined } | undefined} without `body` if that is still to be read
 */
export function unpack(request) {
  const [head, over, inline] = request.headers.get(HEADER)?.split(";") ?? [];
  if (head === undefined) return undefined;
  return { head: decodeURIComponent(head), over: Number(over), body: inline === undefined ? undefined : Uint8Array.fromBase64(inline) };
}
