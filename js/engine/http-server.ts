// Serves a core on plain node:http. Request and Response would cost more than the engine's own work.
import type * as Http from "node:http";
import type { Socket } from "node:net";
import { Batch } from "./batch.js";
import type { Answerer, Caller } from "./core.js";
import { BEYOND_ASCII, encodeHeaderBytes, headerList } from "./header-lines.js";
import { load } from "./package-files.js";
import { headerLinesOf, urlOf } from "./request-head.js";
import { acceptWatcher } from "./watch-socket.js";

const { createServer, IncomingMessage, ServerResponse } = load("node:http") as typeof Http;

/** A body that is over its limit is still read this far, so that the client gets to see the refusal. */
const DRAINED_BYTES = 64 * 1024 * 1024;
const LARGEST_HEAD_BYTES = 256 * 1024;
/** Longer than clients keep an idle connection, so that they close it and no call of theirs races with our closing. */
const IDLE_CONNECTION_MS = 60 * 60 * 1000;
const NO_BODY = new Uint8Array();
const PLAIN_TEXT = "content-type:text/plain; charset=utf-8";

/** One for the thread, whichever servers it runs. */
const batch = new Batch();

/** Node takes any Upgrade header for the end of HTTP, but Java's client offers h2c on calls that have a body. */
class Incoming extends IncomingMessage {
  declare offersUpgrade: boolean;

  get upgrade(): boolean {
    return this.offersUpgrade && this.method === "GET" && this.headers.upgrade?.toLowerCase() === "websocket";
  }

  set upgrade(offered: boolean) {
    this.offersUpgrade = offered;
  }
}

class HttpCaller implements Caller {
  #response: Http.ServerResponse;

  constructor(response: Http.ServerResponse) {
    this.#response = response;
  }

  respond(status: number, lines: string, text: string): void {
    const plain = !BEYOND_ASCII.test(lines);
    const headers = headerList(plain ? lines : encodeHeaderBytes(lines));
    if (status !== 204 && status !== 304) headers.push("content-length", String(Buffer.byteLength(text)));
    this.#response.sendDate = false;
    this.#response.writeHead(status, headers);
    // Node sends the head in the encoding of a body that is text.
    batch.write(() => this.#response.end(plain ? text : Buffer.from(text)));
  }

  stall(status: number, lines: string, text: string): void {
    const body = Buffer.from(text);
    this.#response.writeHead(status, [...headerList(encodeHeaderBytes(lines)), "content-length", String(body.length)]);
    this.#response.write(body.subarray(0, body.length / 2));
  }

  accept(): undefined {
    this.respond(400, PLAIN_TEXT, "A WebSocket handshake needs the header Connection: Upgrade.\n");
  }

  abandon(): void {
    this.#response.destroy();
  }

  onClose(listener: () => void): void {
    // The client may have left while its request waited in the batch.
    if (this.#response.destroyed) queueMicrotask(listener);
    else this.#response.once("close", listener);
  }
}

function serve(core: Answerer, caller: Caller, request: Http.IncomingMessage, body: Uint8Array | undefined): void {
  const url = urlOf(request);
  if (url) core.serve(caller, request.method ?? "GET", url, headerLinesOf(request), body);
  else caller.respond(400, PLAIN_TEXT, "The request's Host header and target don't make a URL.\n");
}

function onRequest(core: Answerer, request: Http.IncomingMessage, response: Http.ServerResponse): void {
  const chunks: Buffer[] = [];
  let length = 0;
  const finish = (): void => {
    const body = chunks.length > 1 ? Buffer.concat(chunks) : (chunks[0] ?? NO_BODY);
    batch.serve(() => serve(core, new HttpCaller(response), request, length > core.largestBody ? undefined : body));
  };
  const take = (chunk: Buffer): void => {
    length += chunk.length;
    if (length <= core.largestBody) return void chunks.push(chunk);
    chunks.length = 0;
    if (length <= DRAINED_BYTES) return;
    request.off("data", take).off("end", finish);
    response.shouldKeepAlive = false;
    finish();
  };
  request.on("data", take).on("end", finish);
}

function onUpgrade(core: Answerer, request: Http.IncomingMessage, socket: Socket, head: Buffer): void {
  socket.on("error", () => socket.destroy());
  const caller: Caller = {
    respond(status, headers, body) {
      const response = new ServerResponse(request);
      response.shouldKeepAlive = false;
      response.assignSocket(socket);
      response.on("finish", () => socket.destroySoon());
      new HttpCaller(response).respond(status, headers, body);
    },
    accept: (headers, left) => acceptWatcher({ request, socket, head }, headers, left),
    abandon: () => socket.destroy(),
  };
  serve(core, caller, request, NO_BODY);
}

const PARSER_HINTS: Record<string, [status: string, hint: string]> = {
  HPE_INVALID_URL: ["400 Bad Request", "percent-encode the spaces and the characters beyond ASCII in the URL"],
  HPE_HEADER_OVERFLOW: ["431 Request Header Fields Too Large", "the headers may take 256 KiB in all"],
  ERR_HTTP_REQUEST_TIMEOUT: ["408 Request Timeout", "the request did not arrive whole in time"],
};

/** Node's own refusal would not say what is wrong. */
function onUnreadable(error: NodeJS.ErrnoException, socket: Socket): void {
  if (!socket.writable) return void socket.destroy();
  const [status, hint] = PARSER_HINTS[error.code ?? ""] ?? ["400 Bad Request", `this is not HTTP/1.1 (${error.code})`];
  socket.write(`HTTP/1.1 ${status}\r\nconnection: close\r\nx-partifact-hint: ${hint}\r\n\r\n${hint}\n`);
  socket.destroySoon();
}

export interface HttpServer {
  server: Http.Server;
  /** Also ends the open connections, watch sockets included. */
  close(): Promise<void>;
}

export function createHttpServer(core: Answerer): HttpServer {
  const options = { IncomingMessage: Incoming, maxHeaderSize: LARGEST_HEAD_BYTES, joinDuplicateHeaders: true };
  const server = createServer(options, (request, response) => onRequest(core, request, response)) as Http.Server;
  server.keepAliveTimeout = IDLE_CONNECTION_MS;
  // These two also end a connection that a pool has opened ahead and not yet used.
  server.headersTimeout = server.requestTimeout = IDLE_CONNECTION_MS;
  server.maxHeadersCount = 0;
  server.on("checkExpectation", (request, response) => onRequest(core, request, response));
  server.on("clientError", (error, socket) => onUnreadable(error, socket as Socket));
  server.on("upgrade", (request, socket, head) => onUpgrade(core, request, socket as Socket, head));

  const sockets = new Set<Socket>();
  server.on("connection", (socket) => sockets.add(socket.on("close", () => sockets.delete(socket))));
  const close = (): Promise<void> =>
    new Promise((resolve) => {
      server.close(() => resolve());
      for (const socket of sockets) socket.destroy();
    });
  return { server, close };
}
