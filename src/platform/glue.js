// Batches the calls between wasm and the runtime, since each crossing costs more than most of the work.
// No decision is made here.

/** @typedef {Record<string, unknown> & { TENANTS: DurableObjectNamespace }} Env */

/** A body that is over its limit is still read this far, so that the client gets to see the refusal. */
const DRAINED_BYTES = 64 * 1024 * 1024;

/** @param {Env} env @param {string} name @returns {string | undefined} */
export function variable(env, name) {
  const value = env[name];
  return value === undefined || value === null ? undefined : String(value);
}

/** @param {Request} request @returns {string} */
export function headOf(request) {
  let head = `${request.method}\n${request.url}`;
  for (const [name, value] of request.headers) head += `\n${name}:${value}`;
  return head;
}

/** @param {Request} request @param {number} limit @returns {Promise<ArrayBuffer | undefined>} nothing if it is over */
async function readBody(request, limit) {
  if (Number(request.headers.get("content-length") ?? Infinity) <= limit) return request.arrayBuffer();
  const chunks = [];
  let length = 0;
  for await (const chunk of request.body ?? []) {
    length += chunk.byteLength;
    if (length <= limit) chunks.push(chunk);
    else if (length > DRAINED_BYTES) break;
  }
  return length <= limit ? new Blob(chunks).arrayBuffer() : undefined;
}

/** @param {Request} request @returns {Promise<void>} */
export async function discardBody(request) {
  if (request.body) await readBody(request, 0).catch(() => {});
}

/**
 * The object gets a request of our own making, so no caller can forge what the Worker tells it.
 * @param {Env} env @param {string} name @param {Request} request @param {string} head @param {number} limit
 * @returns {Promise<Response>}
 */
export async function forward(env, name, request, head, limit) {
  const body = await readBody(request, limit);
  const headers = { head: encodeURIComponent(head), over: body ? "" : String(limit) };
  const wantsSocket = head.startsWith("GET") && request.headers.has("upgrade");
  const init = wantsSocket ? { headers: { ...headers, upgrade: "websocket" } } : { method: "POST", headers, body };
  return env.TENANTS.getByName(name).fetch("http://tenant/", init);
}

/** @param {Env} env @param {string} name @param {string} document @returns {Promise<Response>} */
export async function offerWorld(env, name, document) {
  return env.TENANTS.getByName(name).fetch("http://tenant/", { method: "PUT", body: document });
}

/** @param {number} millis @returns {Promise<void>} */
export function sleep(millis) {
  return new Promise((resolve) => setTimeout(resolve, millis));
}

/**
 * Follows no redirect and reads no response body. A header with an empty value is left out.
 * @param {string} url @param {string} header @param {string} value @param {string} body @param {number} timeout
 * @returns {Promise<number | undefined>} the status, or nothing if the time ran out
 */
export async function post(url, header, value, body, timeout) {
  const headers = { "content-type": "application/json", "user-agent": "rails-sandbox", ...(value && { [header]: value }) };
  const abort = new AbortController();
  // Unlike that of AbortSignal.timeout, this timer can be cleared, which lets the object sleep.
  const timer = setTimeout(() => abort.abort(), timeout);
  try {
    const response = await fetch(url, { method: "POST", headers, body, redirect: "manual", signal: abort.signal });
    response.body?.cancel().catch(() => {});
    return response.status;
  } catch (error) {
    if (abort.signal.aborted) return undefined;
    throw error;
  } finally {
    clearTimeout(timer);
  }
}

/** @param {string} text names and values by turns, a line each @returns {Record<string, string>} */
export function headersFrom(text) {
  const lines = text.split("\n");
  /** @type {Record<string, string>} */
  const headers = {};
  for (let line = 0; line + 1 < lines.length; line += 2) headers[lines[line]] = lines[line + 1];
  return headers;
}

/** @param {number} status @param {string} headerLines @param {string} body @returns {Response} */
export function newResponse(status, headerLines, body) {
  return new Response(body || null, { status, headers: headersFrom(headerLines) });
}

/** @param {DurableObjectStorage} storage @param {number} time */
export function setAlarm(storage, time) {
  void storage.setAlarm(time);
}
