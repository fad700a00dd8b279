// From a node:http request to the URL and the header lines that the engine takes.
import type { IncomingMessage } from "node:http";
import { decodeHeaderBytes } from "./header-lines.js";

/** With one of these in it, a part of the host would pass for the path. */
const NOT_IN_A_HOST = /[/\\?#]/;

/** Returns nothing if the request makes no URL. Dot segments stay, so `/t/../` can't lead to the base world. */
export function urlOf(request: IncomingMessage): string | undefined {
  const { url: sent = "" } = request;
  const target = decodeHeaderBytes(sent.includes("#") ? sent.slice(0, sent.indexOf("#")) : sent);
  // A client that takes us for a proxy sends a whole URL.
  if (!target.startsWith("/")) return /^https?:\/\//i.test(target) ? target : undefined;
  const host = request.headers.host || `localhost:${request.socket.localPort}`;
  return NOT_IN_A_HOST.test(host) ? undefined : `http://${decodeHeaderBytes(host)}${target}`;
}

export function headerLinesOf({ headers }: IncomingMessage): string {
  let lines = "";
  for (const name in headers) lines += lines ? `\n${name}:${headers[name]}` : `${name}:${headers[name]}`;
  return decodeHeaderBytes(lines);
}
