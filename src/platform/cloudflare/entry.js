// What worker-build's output lacks: the assets, and an answer for the requests that a trap cuts off.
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

for (const { prototype } of [Worker, Tenant]) {
  const { fetch } = prototype;
  prototype.fetch = function (/** @type {Request} */ request) {
    return answerOrFail(() => fetch.call(this, request));
  };
}

export { Worker as default, Tenant as TenantObject };
