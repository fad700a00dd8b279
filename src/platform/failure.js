// The log, and the answer of last resort. Neither needs the wasm, which may be what failed.

/** A line holds no URL, header or body, since a tenant's name is its key. @param {object} fields */
const log = (fields) => console.error(JSON.stringify({ level: "error", ...fields }));

/** @param {string} event @param {unknown} error @param {object} [fields] */
export function logError(event, error, fields) {
  log({ event, ...fields, cause: String(error).split("\n")[0].slice(0, 300) });
}

/** @param {number} status @param {Record<string, string>} headers of a 5xx that the wasm made */
export function logRefusal(status, headers) {
  log({ event: "refusal", request_id: headers["x-request-id"], status, cause: headers["x-partifact-hint"] });
}

const FAILURES = {
  internal: { status: 500, hint: "the sandbox failed; retry the call" },
  unavailable: { status: 503, hint: "the tenant could not be reached; retry the call" },
};

/** @param {keyof typeof FAILURES} type @param {string} event @param {unknown} error @returns {Response} */
export function failure(type, event, error) {
  const [{ status, hint }, id] = [FAILURES[type], `req_${crypto.randomUUID().replaceAll("-", "")}`];
  logError(event, error, { request_id: id, status });
  const cors = { "access-control-allow-origin": "*", "access-control-expose-headers": "x-request-id, x-partifact-hint" };
  return Response.json({ type }, { status, headers: { "x-request-id": id, "x-partifact-hint": hint, ...cors } });
}
