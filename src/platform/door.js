// The Worker's side of a request: ask the wasm where it goes, read its body, and hand it to the tenant.
import { route } from "#bindings";
import { failure } from "./failure.js";
import { pack } from "./parcel.js";

/** A body that is over its limit is still read this far, so that the client gets to see the refusal. */
const DRAINED_BYTES = 64 * 1024 * 1024;

/** @param {Request} request @returns {string} as `Head` in the wasm reads it */
function headOf(request) {
  let head = `${request.method}\n${request.url}`;
  request.headers.forEach((value, name) => (head += `\n${name}:${value}`));
  return head;
}

/** @param {Request} request @param {number} limit @returns {Promise<Uint8Array | undefined>} nothing if it is over */
async function readInChunks(request, limit) {
  const chunks = [];
  let length = 0;
  for await (const chunk of request.body ?? []) {
    length += chunk.byteLength;
    if (length <= limit) chunks.push(chunk);
    else if (length > DRAINED_BYTES) break;
  }
  return length <= limit ? new Blob(chunks).bytes() : undefined;
}

/** @param {Request} request @param {import("./glue.js").Env} env @returns {Promise<Response>} */
export async function fetch(request, env) {
  const head = headOf(request);
  let destination;
  try {
    destination = route(head, env);
  } catch (error) {
    destination = failure("internal", "routing", error);
  }
  if (typeof destination !== "string") {
    // An answer that comes before the body is read breaks the connection.
    if (request.body) await readInChunks(request, 0).catch(() => {});
    return destination;
  }
  try {
    const [limit, name] = destination.split(" ");
    const body = await (Number(request.headers.get("content-length") ?? Infinity) <= Number(limit) ? request.bytes() : readInChunks(request, Number(limit)));
    const wantsSocket = head.startsWith("GET") && request.headers.has("upgrade");
    return await env.TENANTS.getByName(name).fetch("http://tenant/", pack(head, body ?? Number(limit), wantsSocket));
  } catch (error) {
    return failure("unavailable", "forwarding", error);
  }
}
