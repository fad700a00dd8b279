import { once } from "node:events";
import { createServer, request as send } from "node:http";
import { onTestFinished } from "vitest";
import { ownServer } from "./server.js";

const PREFIX = "/mocks";

/** A sandbox under /mocks/ of a reverse proxy, which hides the outer host as nginx does by default. */
export async function behindProxy({ strips = true, hasPublicUrl = true } = {}) {
  const [strays, sockets] = [[], new Set()];
  let inner;
  const pass = ({ url, method, headers }) =>
    send(inner.url + (strips ? url.slice(PREFIX.length) : url), {
      method,
      headers: { ...headers, host: new URL(inner.url).host },
    });
  const isStray = ({ url }) => !url.startsWith(`${PREFIX}/`) && strays.push(url);

  const proxy = createServer((request, response) => {
    if (isStray(request)) return void response.writeHead(404).end();
    request
      .pipe(pass(request))
      .on("error", () => response.destroy())
      .on("response", (answer) => answer.pipe(response.writeHead(answer.statusCode, answer.headers)));
  });
  proxy.on("connection", (socket) => sockets.add(socket.on("error", () => {})));
  proxy.on("upgrade", (request, client) => {
    if (isStray(request)) return void client.destroy();
    const outgoing = pass(request).on("error", () => client.destroy());
    outgoing.end().on("upgrade", ({ headers }, upstream, head) => {
      const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`);
      client.write(`HTTP/1.1 101 Switching Protocols\r\n${lines.join("")}\r\n`);
      client.write(head);
      sockets.add(upstream.on("error", () => client.destroy()));
      client.pipe(upstream).pipe(client);
    });
  });
  await once(proxy.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    proxy.close();
    for (const socket of sockets) socket.destroy();
  });

  const url = `http://127.0.0.1:${proxy.address().port}${PREFIX}`;
  inner = await ownServer({ variables: hasPublicUrl ? { PUBLIC_URL: `${url}/` } : {} });
  return { url, innerUrl: inner.url, strays };
}
