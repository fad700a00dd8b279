// A port for a program that has yet to start.
import { unusedPort } from "../unused-port.js";

/** Below the range from which systems hand out ports, so that nothing gets this one by chance meanwhile. */
const [FIRST_PORT, PORTS] = [20_000, 12_000];
const PICKS = 100;

/** Those that were handed out, and may not be in use yet. */
const promised = new Set<number>();

const canListen = (port: number, host: string): Promise<boolean> =>
  unusedPort(host, port).then(
    () => true,
    // Any other error means that the machine lacks this address, so that nothing listens there either.
    ({ code }: NodeJS.ErrnoException) => code !== "EADDRINUSE" && code !== "EACCES",
  );

/** Give it back with `releasePort`. */
export async function reservePort(): Promise<number> {
  for (let pick = 0; pick < PICKS; pick++) {
    const port = FIRST_PORT + Math.floor(Math.random() * PORTS);
    if (promised.has(port)) continue;
    promised.add(port);
    if ((await canListen(port, "127.0.0.1")) && (await canListen(port, "::1"))) return port;
  }
  throw new Error(`Can't find a free port from ${FIRST_PORT} to ${FIRST_PORT + PORTS - 1}.`);
}

export const releasePort = (port: number): void => void promised.delete(port);
