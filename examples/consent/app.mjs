// A small app that a repairer installs from the browser. Start a sandbox, then: node app.mjs
import { randomUUID } from "node:crypto";
import { createServer } from "node:http";

const SANDBOX = process.env.RAILS_SANDBOX_URL ?? "http://localhost:8787/t/consent-example";
const CLIENT = {
  client_id: process.env.CLIENT_ID ?? "partly_client_demo",
  client_secret: process.env.CLIENT_SECRET ?? "secret_demo_8f3a",
};

/** @typedef {{ status?: number, headers?: Record<string, string>, html?: string }} Page */

/** @param {string} text */
const escaped = (text) => text.replaceAll(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);

/** @param {string} method @param {object} body @param {Record<string, string>} [headers] @returns {Promise<any>} */
async function call(method, body, headers) {
  const response = await fetch(`${SANDBOX}/api/2026-01/${method}`, {
    method: "POST",
    headers: { "Content-Type": "application/json", ...headers },
    body: JSON.stringify(body),
    signal: AbortSignal.timeout(10_000),
  });
  if (!response.ok) throw new Error(`${method} failed: ${await response.text()}`);
  return response.json();
}

/**
 * The cookie ties the state to this browser, so that nobody else's code can be slipped in.
 * @param {string} origin @returns {Page}
 */
function beginInstall(origin) {
  const state = randomUUID();
  const query = new URLSearchParams({
    client_id: CLIENT.client_id,
    scopes: JSON.stringify(["repairer"]),
    redirect_url: `${origin}/callback`,
    state,
  });
  const location = `${SANDBOX}/auth/integration/authorize?${query}`;
  return { status: 303, headers: { location, "set-cookie": `install_state=${state}; HttpOnly; SameSite=Lax` } };
}

/** @param {URLSearchParams} answer @param {string} cookies @returns {Promise<Page>} */
async function finishInstall(answer, cookies) {
  if (!cookies.split("; ").includes(`install_state=${answer.get("state")}`))
    throw new Error("This answer is not for an install that you began here.");
  if (answer.has("error")) return { html: '<h1>Not connected</h1><a href="/install">Try again</a>' };

  // A real app stores this pair, which never expires.
  const pair = await call("integrations.insert", { ...CLIENT, access_code: answer.get("access_code") });
  const credential = { Authorization: `Bearer ${pair.api_key}`, "Partly-Integration-ID": pair.integration_id };
  const { items } = await call("businesses.list", {}, credential);
  return { html: `<h1>Connected to ${escaped(items[0].name)}</h1>` };
}

/** @param {import("node:http").IncomingMessage} request @returns {Promise<Page>} */
async function pageFor(request) {
  const url = new URL(request.url ?? "/", `http://localhost:${request.socket.localPort}`);
  if (url.pathname === "/install") return beginInstall(url.origin);
  if (url.pathname === "/callback") return finishInstall(url.searchParams, request.headers.cookie ?? "");
  return { html: `<h1>Panel Pro</h1><a href="${url.origin}/install">Connect your workshop</a>` };
}

/** @param {Error} error @returns {Page} */
const failure = (error) => ({ status: 400, html: `<p>${escaped(error.message)}</p><a href="/install">Try again</a>` });

const server = createServer(async (request, response) => {
  const { status = 200, headers, html = "" } = await pageFor(request).catch(failure);
  response.writeHead(status, { "content-type": "text/html; charset=utf-8", ...headers });
  response.end(`<!doctype html><html lang="en"><title>Panel Pro</title>${html}`);
});

server.listen(Number(process.env.PORT ?? 3000), "127.0.0.1", () => {
  const { port } = /** @type {import("node:net").AddressInfo} */ (server.address());
  console.log(`Open http://localhost:${port}`);
});
