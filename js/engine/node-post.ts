// Posts one webhook from Node.
import type * as Http from "node:http";
import { agentWithoutProxy } from "../unproxied.js";
import type { Post } from "./core.js";
import { encodeHeaderBytes, headerPairs } from "./header-lines.js";
import { load } from "./package-files.js";

export const post: Post = (url, lines, text, signal) =>
  new Promise((resolve, reject) => {
    const http = load(/^https:/i.test(url) ? "node:https" : "node:http") as typeof Http;
    const headers = Object.fromEntries(headerPairs(encodeHeaderBytes(lines)));
    // A connection of its own: a pooled one may be closed by the consumer just as it is used again.
    const outgoing = http.request(url, { method: "POST", headers, agent: agentWithoutProxy(http) }, (response) => {
      resolve(response.statusCode ?? 0);
      response.destroy();
    });
    signal.addEventListener("abort", () => outgoing.destroy());
    outgoing.on("error", reject).end(Buffer.from(text));
  });
