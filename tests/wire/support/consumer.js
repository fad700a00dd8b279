import { createHmac } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { onTestFinished } from "vitest";

export const sign = (secret, body) => createHmac("sha256", secret).update(body).digest("base64");

/** A listener on loopback for the current test. `answer` gives a status, or nothing to hang. */
export async function startConsumer(answer = () => 200) {
  const received = [];
  const server = createServer(async (request, response) => {
    const body = await text(request).catch(() => "");
    if (!body) return;
    const signature = request.headers["partly-hmac-sha256"];
    const delivery = { body, signature, event: JSON.parse(body), isSignedWith: (secret) => signature === sign(secret, body) };
    received.push(delivery);
    const status = answer(delivery, received.length, response);
    if (status) response.writeHead(status).end("the consumer's own words");
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  return { url: `http://127.0.0.1:${server.address().port}/webhooks`, received };
}
