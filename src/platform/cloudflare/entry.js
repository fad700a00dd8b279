// What worker-build's output lacks: the assets, an answer for the requests that a trap cuts off, and a way to wait
// that leaves nothing behind in the wasm if the request is cancelled.
import assets from "#assets";
import Worker, { TenantObject as Tenant } from "#worker";

/** @param {string} name @returns {Uint8Array | undefined} */
const builtAsset = (name) => (Object.hasOwn(assets, name) ? new TextEncoder().encode(assets[name]) : undefined);
Object.assign(globalThis, { builtAsset });

/** @type {Set<(error: unknown) => void>} */
const unanswered = new Set();

addEventListener("error", ({ error }) => {
  for (const fail of unanswered) fail(error?.cause ?? error);
});

/** It needs no wasm, since that is what failed. @param {unknown} error @returns {Response} */
function failure(error) {
  const id = `req_${crypto.randomUUID().replaceAll("-", "")}`;
  const cause = String(error).split("\n")[0].slice(0, 300);
  console.error(JSON.stringify({ level: "error", event: "trap", request_id: id, status: 500, cause }));
  const headers = {
    "x-request-id": id,
    "x-partifact-hint": "the sandbox failed; retry the call",
    "access-control-allow-origin": "*",
    "access-control-expose-headers": "x-request-id, x-partifact-hint",
  };
  return Response.json({ type: "internal" }, { status: 500, headers });
}

/** @param {() => Promise<Response>} answer @returns {Promise<Response>} */
async function answerOrFail(answer) {
  const { promise, resolve, reject } = Promise.withResolvers();
  unanswered.add(reject);
  try {
    answer().then(resolve, reject);
    return await promise;
  } catch (error) {
    return failure(error);
  } finally {
    unanswered.delete(reject);
  }
}

const DELAY_HEADER = "x-partifact-delay-ms";

/** Plays the delay that a tenant has asked for, so that its object can sleep. @param {Response} response */
async function afterDelay(response) {
  const millis = response.headers.get(DELAY_HEADER);
  if (millis === null) return response;
  const delayed = new Response(await response.arrayBuffer(), response);
  delayed.headers.delete(DELAY_HEADER);
  await scheduler.wait(Number(millis));
  return delayed;
}

for (const { prototype } of [Worker, Tenant]) {
  const { fetch } = prototype;
  prototype.fetch = function (/** @type {Request} */ request) {
    const response = answerOrFail(() => fetch.call(this, request));
    return prototype === Worker.prototype ? response.then(afterDelay) : response;
  };
}

export { Worker as default, Tenant as TenantObject };
