// Binds the HTTP server to its addresses.
import type { AddressInfo } from "node:net";
import { LISTEN_IS_EXCLUSIVE, unusedPort } from "../unused-port.js";
import type { Answerer } from "./core.js";
import { createHttpServer } from "./http-server.js";

export interface Listener {
  url: string;
  close(): Promise<void>;
}

interface Bound {
  port: number;
  close(): Promise<void>;
}

/** How often a free port is picked before one that is free on 127.0.0.1 alone will do. */
const PORT_PICKS = 10;
const BACKLOG = 4096;

const isInUse = (error: unknown): boolean => (error as NodeJS.ErrnoException).code === "EADDRINUSE";

async function bind(core: Answerer, host: string, wanted: number): Promise<Bound> {
  const port = LISTEN_IS_EXCLUSIVE ? wanted : await unusedPort(host, wanted);
  const { server, close } = createHttpServer(core);
  return new Promise((resolve, reject) => {
    // The handler stays, so that a failure to accept one connection ends nothing.
    server.on("error", reject);
    server.listen({ host, port, backlog: BACKLOG, exclusive: true }, () =>
      resolve({ port: (server.address() as AddressInfo).port, close }),
    );
  });
}

/** Clients differ in which of the two addresses `localhost` means. */
async function bindLoopbacks(core: Answerer, port: number, log: (text: string) => void): Promise<Bound> {
  for (let pick = 1; ; pick++) {
    const first = await bind(core, "127.0.0.1", port);
    try {
      const second = await bind(core, "::1", first.port);
      return { port: first.port, close: async () => void (await Promise.all([first.close(), second.close()])) };
    } catch (error) {
      // The machine has no IPv6.
      if (!isInUse(error)) return first;
    }
    if (port !== 0 || pick === PORT_PICKS) {
      log(`Another program listens on [::1]:${first.port}, so call this sandbox at 127.0.0.1 and not at localhost.\n`);
      return first;
    }
    await first.close();
  }
}

export async function listen(
  core: Answerer,
  { host, port }: { host: string | undefined; port: number },
  log: (text: string) => void,
): Promise<Listener> {
  const bare = (host ?? "127.0.0.1").replace(/^\[(.*)\]$/, "$1");
  const shown = bare.includes(":") ? `[${bare}]` : bare;
  try {
    // To Node, no address means all of them.
    if (!bare) throw new Error("The host is empty.");
    const bothLoopbacks = host === undefined || host === "localhost";
    const bound = await (bothLoopbacks ? bindLoopbacks(core, port, log) : bind(core, bare, port));
    const reachable = { "0.0.0.0": "127.0.0.1", "[::]": "[::1]" }[shown] ?? shown;
    return { url: `http://${reachable}:${bound.port}`, close: bound.close };
  } catch (error) {
    const message = isInUse(error)
      ? `${shown}:${port} is already in use. Stop what listens there, or choose another port; 0 picks a free one.`
      : `Can't listen on ${shown}:${port}. Choose an address of this machine, and a port that you may use.`;
    throw new Error(message, { cause: error });
  }
}
