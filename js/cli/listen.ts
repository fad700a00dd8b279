import { setTimeout as sleep } from "node:timers/promises";
import type { Client } from "../client.js";
import type { Schemas, WatchMessage } from "../types.js";
import { watchAddress } from "../watch.js";
import { SIGNATURE_HEADER, signWebhook } from "../webhook.js";
import { clientFor, type Command, CONNECTION_FLAGS, EXIT, interrupted, print, sideOf, tokenOf, UsageError, warn, wholeNumber, withScheme } from "./command.js";

type Event = Extract<WatchMessage, { type: "event" }>;

const PING_MS = 15_000;
const TRIES_AFTER_5XX = 4;
const pause = (failures: number): Promise<void> => sleep(Math.min(250 * 2 ** failures, 5000));

/** Remembers credentials, since an event may outlive its own. */
function credentialLookup(client: Client, known: Schemas["Credential"][]): (id: string) => Promise<Schemas["Credential"] | undefined> {
  const find = (id: string): Schemas["Credential"] | undefined => known.find((it) => it.integration_id === id);
  return async (id) => {
    if (!find(id)) known.push(...(await client.call("credentials.list").then(({ items }) => items, () => [])));
    return find(id);
  };
}

/** An event that has waited for the consumer needs a new timestamp. */
async function freshly(event: Event, secret: string | undefined): Promise<{ body: string; signature: string }> {
  const envelope = JSON.parse(event.body) as { timestamp: string };
  if (!secret || Date.now() - Date.parse(envelope.timestamp) < 1000) return event;
  const body = JSON.stringify({ ...envelope, timestamp: new Date().toISOString() });
  return { body, signature: await signWebhook(body, secret) };
}

/** Waits for a consumer that is down. One that keeps refusing must not hold up the later events. */
async function forward(target: string, event: Event, secret: string | undefined): Promise<number | null> {
  for (let failures = 0, answers = 0; ; await pause(failures++)) {
    const { body, signature } = await freshly(event, secret);
    const headers = { "content-type": "application/json", [SIGNATURE_HEADER]: signature };
    let status = null;
    try {
      const response = await fetch(target, { method: "POST", headers, body, redirect: "manual", signal: AbortSignal.timeout(10_000) });
      status = response.status;
      await response.body?.cancel();
    } catch (error) {
      if (failures === 0) warn(`No answer from ${target}. The events wait for it.`);
      if ((error as Error).name !== "TimeoutError") continue;
    }
    if ((status !== null && status < 500 && status !== 429) || ++answers === TRIES_AFTER_5XX) return status;
  }
}

/** Resolves when the connection has ended. */
async function watchOnce(address: [string, string[]], receive: (message: WatchMessage) => void): Promise<void> {
  const { WebSocket } = await import("ws");
  const socket = new WebSocket(...address, { handshakeTimeout: 10_000 });
  let isAlive = true;
  // A connection that a sleeping laptop has lost never closes by itself.
  const heartbeat = setInterval(() => (isAlive ? ((isAlive = false), socket.send("ping")) : socket.terminate()), PING_MS);
  socket.on("message", (data: Buffer) => {
    isAlive = true;
    if (data.toString() !== "pong") receive(JSON.parse(data.toString()) as WatchMessage);
  });
  socket.on("error", () => {});
  await new Promise((resolve) => socket.on("close", resolve));
  clearInterval(heartbeat);
}

export const listen: Command = {
  about: "Forward a tenant's events, freshly signed and in order, from any sandbox to a consumer.",
  flags: {
    "forward-to": { value: "URL", about: "Your consumer (required)" },
    ...CONNECTION_FLAGS,
    as: { value: "SIDE", about: "Forward only the repairer's or the supplier's events (default: all)" },
    after: { value: "SEQUENCE", about: "Begin after this event; 0 is all that are kept (default: now)" },
  },
  async run(invocation) {
    const target = withScheme(invocation.text("forward-to") ?? "");
    if (!URL.canParse(target) || !/^https?:\/\/[^@/]+(\/|$)/i.test(target)) {
      throw new UsageError("--forward-to needs your consumer's URL, such as http://localhost:3000/webhooks.");
    }
    const [side, client] = [sideOf(invocation), clientFor(invocation, { observer: true })];
    let after = wholeNumber(invocation, "after", Number.MAX_SAFE_INTEGER);
    void interrupted().then(() => process.exit(EXIT.ok));

    const { items } = await client.call("credentials.list");
    const credentialOf = credentialLookup(client, items);
    for (const it of items.filter(({ scope }) => scope === (side ?? scope))) warn(`The ${it.scope} ${it.integration_id} signs with ${it.webhook_secret}`);

    async function deliver(event: Event): Promise<void> {
      const { sequence, id, event_type, integration_id } = event;
      const credential = await credentialOf(integration_id);
      if (side && credential && credential.scope !== side) return;
      const status = await forward(target, event, credential?.webhook_secret);
      print(invocation.json ? JSON.stringify({ sequence, id, event_type, integration_id, status }) : `${status ?? "timeout"}  ${event_type}  ${id}  ${credential?.scope ?? ""}`);
    }

    let queue = Promise.resolve();
    let failures = 0;
    const receive = (message: WatchMessage): void => {
      if (message.type === "hello") {
        failures = 0;
        after ??= message.sequence;
        warn(`Ready. Forwarding the events of ${client.url} to ${target}`);
        if (message.missed) warn("Some events may be missing: the world was reset, or it dropped them, while this was away.");
      } else if (message.type === "event") {
        if (!message.replay) after = message.sequence;
        queue = queue.then(() => deliver(message));
      }
    };
    for (; ; await pause(failures++)) {
      await watchOnce(watchAddress(client.url, { after, token: tokenOf(invocation) }), receive);
      if (failures === 0) warn("The connection to the sandbox is down. Reconnecting.");
    }
  },
};
