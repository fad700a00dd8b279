// Posts one webhook from Node.
import type * as Http from "node:http";
import { agentWithoutProxy } from "../unproxied.js";
import type { Post } from "./core.js";
import { encodeHeaderBytes, headerPairs } from "./header-lines.js";
import { load } from "./package-files.js";

/** `write` sends the body and ends the request. */
export const postWith =
  (write: (outgoing: Http.ClientRequest, body: Buffer) => unknown): Post =>
  (url, lines, text, signal) =>
    new Promise((resolve, reject) => {
      const http = load(/^https:/i.test(url) ? "node:https" : "node:http") as typeof Http;
      const headers = Object.fromEntries(headerPairs(encodeHeaderBytes(lines)));
      // A connection of its own: a pooled one may be closed by the consumer just as it is used again.
      const outgoing = http.request(url, { method: "POST", headers, agent: agentWithoutProxy(http) }, (response) => {
        resolve(response.statusCode ?? 0);
        response.destroy();
      });
      signal.addEventListener("abort", () => outgoing.destroy());
      write(outgoing.on("error", reject), Buffer.from(text));
    });

export const post: Post = postWith((outgoing, body) => outgoing.end(body));
