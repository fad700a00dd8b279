// What the wasm asks of the runtime, in few and large calls, since each crossing costs more than most of the work.
import { failure, logError, logRefusal } from "./failure.js";

export { logError };

/** @typedef {Record<string, unknown> & { TENANTS: DurableObjectNamespace, NEW_TENANTS?: RateLimit }} Env */

/** @param {Env} env @param {string} name @returns {string | undefined} */
export function variable(env, name) {
  const value = env[name];
  return value === undefined || value === null ? undefined : String(value);
}

/** @param {Env} env @returns {boolean} */
export function capsNewTenants(env) {
  return env.NEW_TENANTS !== undefined;
}

/** A limiter that fails must not close the sandbox. @param {Env} env @param {string} client @returns {Promise<boolean>} */
export async function countNewTenant(env, client) {
  try {
    return (await env.NEW_TENANTS?.limit({ key: client }))?.success ?? true;
  } catch (error) {
    logError("limiter", error);
    return true;
  }
}

/** @param {Env} env @param {string} name @param {string} document @returns {Promise<Response>} */
export async function offerWorld(env, name, document) {
  try {
    return await env.TENANTS.getByName(name).fetch("http://tenant/", { method: "POST", body: document });
  } catch (error) {
    return failure("unavailable", "fork", error);
  }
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
  const headers = headersFrom(headerLines);
  if (status >= 500 && !headers["x-partifact-fault"]) logRefusal(status, headers);
  return new Response(body || null, { status, headers });
}

/** @param {DurableObjectStorage} storage @param {number} time */
export function setAlarm(storage, time) {
  void storage.setAlarm(time);
}
