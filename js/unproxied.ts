// Keeps calls to a sandbox on this machine away from `HTTP_PROXY`, since a proxy can't reach it.
// The client runs in browsers too, so this imports nothing, and finds node:http only where it is needed.

// As much of Node's types as this needs, since a page is checked without them.
interface Answer extends AsyncIterable<string> {
  statusCode: number;
  headers: Record<string, string | string[]>;
  setEncoding(encoding: "utf8"): Answer;
}

interface Outgoing {
  on(event: "error", listener: (error: Error) => void): Outgoing;
  end(body: unknown): void;
  destroy(): void;
}

interface Http {
  Agent: new (options: object) => unknown;
  request(url: string, options: object, listener: (answer: Answer) => void): Outgoing;
}

interface Runtime {
  process?: {
    env: Record<string, string | undefined>;
    execArgv?: string[];
    versions: { bun?: string };
    getBuiltinModule?(name: "node:http"): Http;
  };
  Deno?: { permissions: { querySync(permission: { name: "env" }): { state: string } } };
}

const LOOPBACK = /^http:\/\/(([^/]*\.)?localhost|127(\.\d+){3}|\[::1\]|0\.0\.0\.0)(:\d+)?$/;

/** Whether the global `fetch` would go to a proxy. That of Node does so only if it is told to. */
function followsProxy({ process, Deno }: Runtime): boolean {
  if (!process?.execArgv || (Deno && Deno.permissions.querySync({ name: "env" }).state !== "granted")) return false;
  const { env, execArgv, versions } = process;
  if (!(env.HTTP_PROXY || env.http_proxy || env.ALL_PROXY || env.all_proxy)) return false;
  const isTold = env.NODE_USE_ENV_PROXY || [env.NODE_OPTIONS, ...execArgv].join().includes("use-env-proxy");
  return Boolean(isTold || versions.bun || Deno);
}

/** For `node:http` or `node:https`. It also gives each request a connection of its own. */
export const agentWithoutProxy = <Agent>(http: { Agent: new (options: object) => Agent }): Agent =>
  new http.Agent({ proxyEnv: {} });

async function responseOf(answer: Answer): Promise<Response> {
  let text = "";
  for await (const chunk of answer.setEncoding("utf8")) text += chunk;
  const headers = Object.entries(answer.headers).map(([name, value]): [string, string] => [name, String(value)]);
  return new Response(text || null, { status: answer.statusCode, headers });
}

/** It takes only what the client sends: a URL, plain headers, and a body of text or bytes. */
export const fetchWithoutProxy: typeof fetch = (url, init = {}) => {
  const runtime = globalThis as Runtime;
  const http = followsProxy(runtime) && runtime.process?.getBuiltinModule?.("node:http");
  if (!http) return fetch(url, init);
  const { method, headers, body, signal } = init;
  let abort = (): void => {};
  return new Promise<Response>((resolve, reject) => {
    signal?.throwIfAborted();
    const fail = (cause: Error): void => reject(new TypeError("fetch failed", { cause }));
    const options = { method, headers, agent: agentWithoutProxy(http) };
    const request = http.request(String(url), options, (answer) => responseOf(answer).then(resolve, fail));
    abort = () => (reject(signal?.reason), request.destroy());
    signal?.addEventListener("abort", abort);
    request.on("error", fail).end(body);
  }).finally(() => signal?.removeEventListener("abort", abort));
};

/** The global `fetch`, as it is at the time of each call, but with no proxy on the way to this machine. */
export const fetchFor = (baseUrl: string): typeof fetch =>
  LOOPBACK.test(new URL(baseUrl).origin) ? fetchWithoutProxy : (url, init) => fetch(url, init);
