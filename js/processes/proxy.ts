// A proxy in front of a server. While an app is down it makes requests wait, so that the test is not turned away.
import { once } from "node:events";
import { Agent, createServer, type IncomingMessage, request, type ServerResponse } from "node:http";
import { type AddressInfo, connect, type Socket } from "node:net";
import { buffer } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { agentWithoutProxy } from "../unproxied.js";

export interface AppProxy {
  url: string;
  /** The requests that the app's death cut off, such as `POST /estimates`. Each was sent again. */
  resent: string[];
  /** Holds new requests back. Resolves once the app has answered the others, or after `mostMs`. */
  shut(mostMs: number): Promise<void>;
  open(): void;
  close(): void;
}

const POLL_MS = 2;

/** Each request gains the `added` headers. */
export async function proxyTo(appUrl: string, added: Record<string, string> = {}): Promise<AppProxy> {
  const { hostname, port } = new URL(appUrl);
  const address = { host: hostname.replaceAll(/[[\]]/g, ""), port: Number(port) };
  const resent: string[] = [];
  const sockets = new Set<Socket>();
  let unanswered = 0;
  let gate: { opened: Promise<void>; open(): void } | undefined;

  /** Resolves to false if no answer began. */
  function forward(incoming: IncomingMessage, body: Buffer, response: ServerResponse): Promise<boolean> {
    const [{ method, url: path }, headers] = [incoming, { ...incoming.headers, ...added }];
    return new Promise((resolve) => {
      const outgoing = request({ ...address, method, path, headers, agent: agentWithoutProxy({ Agent }) }, (answer) => {
        const kept = Object.entries(answer.headers).filter(([name]) => !["connection", "keep-alive"].includes(name));
        answer.pipe(response.writeHead(answer.statusCode ?? 502, Object.fromEntries(kept)));
        answer.on("error", () => response.destroy()).on("close", () => resolve(true));
      });
      response.on("close", () => outgoing.destroy());
      outgoing.on("error", () => resolve(response.headersSent)).end(body);
    });
  }

  async function pass(incoming: IncomingMessage, response: ServerResponse): Promise<void> {
    const body = await buffer(incoming);
    for (await gate?.opened; !response.destroyed; await gate?.opened) {
      unanswered++;
      const wasAnswered = await forward(incoming, body, response).finally(() => unanswered--);
      if (wasAnswered) return;
      if (!gate) return void response.destroy();
      const isOurEvent = incoming.headers["user-agent"] === "rails-sandbox";
      if (!isOurEvent && incoming.method !== "GET") resent.push(`${incoming.method} ${incoming.url}`);
    }
  }

  /** A WebSocket is passed on as bytes, and ends with the app. */
  async function tunnel({ method, url, headers }: IncomingMessage, socket: Socket, head: Buffer): Promise<void> {
    socket.on("error", () => socket.destroy());
    await gate?.opened;
    const app = connect(address).on("error", () => socket.destroy());
    const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`);
    app.write(Buffer.concat([Buffer.from(`${method} ${url} HTTP/1.1\r\n${lines.join("")}\r\n`, "latin1"), head]));
    socket.on("close", () => app.destroy());
    socket.pipe(app).pipe(socket);
  }

  const server = createServer((incoming, response) => void pass(incoming, response).catch(() => response.destroy()));
  server.keepAliveTimeout = 0;
  server.on("upgrade", (incoming, socket, head) => void tunnel(incoming, socket as Socket, head));
  server.on("connection", (socket) => sockets.add(socket.on("close", () => sockets.delete(socket))));
  await once(server.listen(0, "127.0.0.1"), "listening");

  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    resent,
    async shut(mostMs) {
      let open!: () => void;
      gate = { opened: new Promise((resolve) => (open = resolve)), open };
      const deadline = performance.now() + mostMs;
      const isBusy = (): boolean => unanswered > 0 && performance.now() < deadline;
      while (isBusy()) await sleep(POLL_MS);
    },
    open() {
      gate?.open();
      gate = undefined;
    },
    close() {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
}
