// A watch socket's handshake and frames.
import type { IncomingMessage } from "node:http";
import type { Socket } from "node:net";
import type { Watcher } from "./core.js";
import { encodeHeaderBytes, headerPairs } from "./header-lines.js";
import { load } from "./package-files.js";

const PROTOCOL = "sec-websocket-protocol";
const LARGEST_MESSAGE_BYTES = 32 * 1024 * 1024;
/** A watcher that has stopped reading must not fill the memory. It can reconnect with its cursor. */
const LARGEST_BACKLOG_BYTES = 64 * 1024 * 1024;

export interface Upgrade {
  request: IncomingMessage;
  socket: Socket;
  head: Buffer;
}

/** Returns nothing if the handshake is faulty, which `ws` then answers. */
export function acceptWatcher(upgrade: Upgrade, lines: string, left: () => void): Watcher | undefined {
  const { WebSocketServer } = load("ws") as typeof import("ws");
  const headers = new Map(headerPairs(encodeHeaderBytes(lines)));
  const protocol = headers.get(PROTOCOL) ?? false;
  headers.delete(PROTOCOL);
  const server = new WebSocketServer({
    noServer: true,
    clientTracking: false,
    maxPayload: LARGEST_MESSAGE_BYTES,
    handleProtocols: () => protocol,
  });
  server.on("headers", (head) => head.push(...[...headers].map(([name, value]) => `${name}: ${value}`)));

  let watcher: Watcher | undefined;
  // With no `verifyClient`, this calls back at once or never.
  server.handleUpgrade(upgrade.request, upgrade.socket, upgrade.head, (socket) => {
    socket.on("message", (data, isBinary) => {
      if (!isBinary && String(data) === "ping") socket.send("pong");
      else socket.close(1003, 'send nothing but "ping"');
    });
    // A close follows each error.
    socket.on("error", () => {}).on("close", left);
    watcher = {
      send: (message) => (socket.bufferedAmount > LARGEST_BACKLOG_BYTES ? socket.terminate() : socket.send(message)),
    };
  });
  return watcher;
}
