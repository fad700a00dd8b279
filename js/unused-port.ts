// Whether a port is free. macOS and Windows let one server listen on 127.0.0.1 and another on all addresses at once.
import { once } from "node:events";
import { type AddressInfo, connect, createServer } from "node:net";

/** Only where this is false does a successful `listen` prove nothing. */
export const LISTEN_IS_EXCLUSIVE = process.platform === "linux";

const CONNECT_MS = 1000;
const LOOPBACKS_OF: Record<string, string[]> = { "0.0.0.0": ["127.0.0.1"], "::": ["127.0.0.1", "::1"] };

function answers(host: string, port: number): Promise<boolean> {
  const socket = connect({ host, port, signal: AbortSignal.timeout(CONNECT_MS) });
  return once(socket, "connect")
    .then(
      () => true,
      () => false,
    )
    .finally(() => socket.destroy());
}

/** Resolves to `port`, or for 0 to one that the system picks. It rejects as `listen` does on Linux. */
export async function unusedPort(host: string, port: number): Promise<number> {
  // This comes first, so that no call goes to an address that is not this machine's.
  const server = createServer((socket) => socket.destroy()).listen({ host, port, exclusive: true });
  await once(server, "listening");
  const { address, port: bound } = server.address() as AddressInfo;
  await once(server.close(), "close");
  if (LISTEN_IS_EXCLUSIVE) return bound;
  const answered = await Promise.all((LOOPBACKS_OF[address] ?? [address]).map((it) => answers(it, bound)));
  if (!answered.includes(true)) return bound;
  if (port === 0) return unusedPort(host, 0);
  throw Object.assign(new Error(`another server answers on port ${port}`), { code: "EADDRINUSE" });
}
