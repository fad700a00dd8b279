import { createHmac } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { createServer as createSecureServer } from "node:https";
import { text } from "node:stream/consumers";
import { onTestFinished } from "vitest";

export const sign = (secret, body) => createHmac("sha256", secret).update(body).digest("base64");

/** A listener on loopback for the current test. `answer` gives a status, or nothing to hang. */
export async function startConsumer(answer = () => 200, { tls, port = 0 } = {}) {
  const received = [];
  const receive = async (request, response) => {
    const body = await text(request).catch(() => "");
    if (!body) return;
    const signature = request.headers["partly-hmac-sha256"];
    const delivery = {
      headers: request.headers,
      body,
      signature,
      event: JSON.parse(body),
      isSignedWith: (secret) => signature === sign(secret, body),
    };
    received.push(delivery);
    const status = answer(delivery, received.length, response);
    if (status) response.writeHead(status).end("the consumer's own words");
  };
  const server = (tls ? createSecureServer(tls, receive) : createServer(receive)).listen(port, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  return { url: `${tls ? "https" : "http"}://127.0.0.1:${server.address().port}/webhooks`, received };
}
