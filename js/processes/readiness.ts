// Whether an app is up at its port.
import { Agent, get } from "node:http";
import { connect } from "node:net";
import { agentWithoutProxy } from "../unproxied.js";

/** The app's URL, or else what is amiss, if anything answered at all. */
export interface Readiness {
  url?: string;
  seen?: string;
}

const CONNECT_MS = 1000;
/**
 * A container's published port accepts a connection, and drops it if nothing listens inside. So a connection must stay
 * open for a while. Nothing is sent on it, since any request might set the app to work.
 */
const HOLD_MS = { wary: 300, usual: 20 };

/** What this process's app has shown of itself. Only its first start must wait long, unless it drops connections. */
const past = { hasComeUp: false, hasDropped: false };

function tryConnection(port: number, host: string, holdMs: number): Promise<"refused" | "dropped" | "kept"> {
  const socket = connect({ port, host, timeout: CONNECT_MS });
  let isConnected = false;
  return new Promise<"refused" | "dropped" | "kept">((resolve) => {
    socket.on("connect", () => ((isConnected = true), socket.setTimeout(holdMs)));
    socket.on("data", () => resolve("kept"));
    // After a busy spell a timer comes before the close that arrived meanwhile.
    socket.on("timeout", () => setImmediate(resolve, isConnected ? "kept" : "refused"));
    for (const end of ["error", "close"]) socket.on(end, () => resolve(isConnected ? "dropped" : "refused"));
  }).finally(() => socket.destroy());
}

/** To some programs, `localhost` means ::1 alone. */
export async function listeningAt(port: number, isBrief = past.hasComeUp && !past.hasDropped): Promise<Readiness> {
  for (const host of ["127.0.0.1", "::1"]) {
    const outcome = await tryConnection(port, host, isBrief ? HOLD_MS.usual : HOLD_MS.wary);
    if (outcome === "refused") continue;
    past[outcome === "kept" ? "hasComeUp" : "hasDropped"] = true;
    const url = `http://${host.includes(":") ? `[${host}]` : host}:${port}`;
    return outcome === "kept" ? { url } : { seen: "the port drops each connection" };
  }
  return {};
}

/** Any status below 500 will do, since a path behind a login shows as well that the app is up. */
export async function answeringAt(port: number, path: string, mostMs: number, signal: AbortSignal): Promise<Readiness> {
  const { url, seen } = await listeningAt(port, true);
  if (!url) return { seen };
  return new Promise((resolve) => {
    const request = get(url + path, { agent: agentWithoutProxy({ Agent }), timeout: mostMs, signal }, (answer) => {
      const { statusCode = 500 } = answer.on("error", () => {}).resume();
      resolve(statusCode < 500 ? { url } : { seen: `its last answer was ${statusCode}` });
    });
    request.on("timeout", () => request.destroy()).on("error", () => resolve({ seen: "no answer came" }));
  });
}
