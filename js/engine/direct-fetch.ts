// A `fetch` that hands its requests straight to a core.
import { holdProcess } from "./clock.js";
import type { Caller, Core } from "./core.js";
import { decodeHeaderBytes, encodeHeaderBytes, headerPairs } from "./header-lines.js";

/** No network leads to this name, so a request that goes to the real fetch by mistake reaches nobody. */
export const DIRECT_URL = "http://rails-sandbox.invalid";

const STATUSES_WITHOUT_BODY = new Set([204, 205, 304]);

interface Outgoing {
  verb: string;
  url: URL;
  headers: Headers;
  body: Uint8Array | Promise<Uint8Array>;
  signal: AbortSignal | null | undefined;
}

function outgoing(input: RequestInfo | URL, init: RequestInit = {}): Outgoing {
  const isRequest = typeof input === "object" && "url" in input;
  const url = new URL(isRequest ? input.url : input, DIRECT_URL);
  url.hash = "";
  // The usual call needs no Request, which costs more than the engine's own work.
  if (!isRequest && init.method === "POST" && typeof init.body === "string") {
    const headers = new Headers(init.headers);
    if (!headers.has("content-type")) headers.set("content-type", "text/plain;charset=UTF-8");
    return { verb: "POST", url, headers, body: new TextEncoder().encode(init.body), signal: init.signal };
  }
  // The signal is left out, since Node's Request refuses one from jsdom.
  const request = new Request(isRequest ? input : url, { ...init, signal: undefined });
  const body = request.arrayBuffer().then((bytes) => new Uint8Array(bytes));
  return { verb: request.method, url, headers: request.headers, body, signal: init.signal ?? request.signal };
}

function linesOf(headers: Headers): string {
  const lines: string[] = [];
  // happy-dom's Headers keeps the letter case that it was given.
  headers.forEach((value, name) => lines.push(`${name.toLowerCase()}:${value}`));
  return decodeHeaderBytes(lines.join("\n"));
}

function responseTo({ verb, url }: Outgoing, status: number, lines: string, body: string): Response {
  const empty = verb === "HEAD" || body === "" || STATUSES_WITHOUT_BODY.has(status);
  const response = new Response(empty ? null : body, { status, headers: headerPairs(encodeHeaderBytes(lines)) });
  return Object.defineProperty(response, "url", { value: url.href });
}

export function directFetch(core: Core): typeof fetch {
  return (input, init) =>
    new Promise((resolve, reject) => {
      const request = outgoing(input, init);
      const { verb, url, headers, body, signal } = request;
      let settled = false;
      let release: (() => void) | undefined;
      let onClose: (() => void) | undefined;
      const settle = (): void => {
        settled = true;
        release?.();
        signal?.removeEventListener("abort", abort);
        if (onClose) void Promise.resolve().then(onClose);
      };
      const fail = (error: unknown): void => {
        settle();
        reject(error);
      };
      const abort = (): void => fail(signal?.reason);
      const caller: Caller = {
        respond(status, lines, text) {
          settle();
          resolve(responseTo(request, status, lines, text));
        },
        accept: () => void fail(new TypeError("fetch can't open a watch socket. Use startSandbox, or events.list.")),
        abandon: (cause = "The sandbox has stopped.") => fail(new TypeError(cause)),
        onClose: (listener) => void (onClose = listener),
      };
      const send = (bytes: Uint8Array): void => {
        if (settled) return;
        core.serve(caller, verb, url.href, linesOf(headers), bytes.length > core.largestBody ? undefined : bytes);
        // The answer waits for a timer, and those let the process end.
        if (!settled) release = holdProcess();
      };
      if (signal?.aborted) abort();
      else signal?.addEventListener("abort", abort);
      Promise.resolve(body).then(send).catch(fail);
    });
}
