import type { Client } from "../client.js";
import type { Schemas, WatchMessage } from "../types.js";
import { watchAddress } from "../watch.js";
import { signWebhook } from "../webhook.js";
import {
  clientFor,
  type Command,
  CONNECTION_FLAGS,
  EXIT,
  interrupted,
  print,
  sideOf,
  tokenOf,
  warn,
  wholeNumber,
} from "./command.js";
import { consumerAt, deservesRetry, forward, MOST_TRIES, pause, type Signed } from "./consumer.js";
import { eventFilter } from "./event-filter.js";

type Event = Extract<WatchMessage, { type: "event" }>;

const PING_MS = 15_000;
const DEFAULT_TIMEOUT_SECONDS = 10;
const LONGEST_TIMEOUT_SECONDS = 86_400;

/** Remembers credentials, since an event may outlive its own. */
function credentialLookup(
  client: Client,
  known: Schemas["Credential"][],
): (id: string) => Promise<Schemas["Credential"] | undefined> {
  const find = (id: string): Schemas["Credential"] | undefined => known.find((it) => it.integration_id === id);
  return async (id) => {
    if (!find(id))
      known.push(
        ...(await client.call("credentials.list").then(
          ({ items }) => items,
          () => [],
        )),
      );
    return find(id);
  };
}

/** An event that has waited for the consumer needs a new timestamp. */
async function freshly(event: Event, secret: string | undefined): Promise<Signed> {
  const envelope = JSON.parse(event.body) as { timestamp: string };
  if (!secret || Date.now() - Date.parse(envelope.timestamp) < 1000) return event;
  const body = JSON.stringify({ ...envelope, timestamp: new Date().toISOString() });
  return { body, signature: await signWebhook(body, secret) };
}

/** Resolves when the connection has ended, with the cause if there is one. */
async function watchOnce(
  address: [string, string[]],
  receive: (message: WatchMessage) => void,
): Promise<string | undefined> {
  const { WebSocket } = await import("ws");
  const socket = new WebSocket(...address, { handshakeTimeout: 10_000 });
  let isAlive = true;
  // A connection that a sleeping laptop has lost never closes by itself.
  const heartbeat = setInterval(
    () => (isAlive ? ((isAlive = false), socket.send("ping")) : socket.terminate()),
    PING_MS,
  );
  socket.on("message", (data: Buffer) => {
    isAlive = true;
    if (data.toString() !== "pong") receive(JSON.parse(data.toString()) as WatchMessage);
  });
  let cause: string | undefined;
  socket.on("error", (error) => (cause = error.message));
  await new Promise((resolve) => socket.on("close", resolve));
  clearInterval(heartbeat);
  return cause;
}

export const listen: Command = {
  about: "Forward a tenant's events, freshly signed and in order, from any sandbox to a consumer.",
  flags: {
    "forward-to": { value: "URL", about: "Your consumer (required). With user:password@ it gets basic auth" },
    ...CONNECTION_FLAGS,
    as: { value: "SIDE", about: "Forward only the repairer's or the supplier's events (default: all)" },
    events: { value: "TYPES", about: "Forward only these, such as job.inserted,invoice.* (default: all)" },
    timeout: { value: "SECONDS", about: `How long your consumer has to answer (default: ${DEFAULT_TIMEOUT_SECONDS})` },
    after: { value: "SEQUENCE", about: "Begin after this event; 0 is all that are kept (default: now)" },
  },
  async run(invocation) {
    const timeout = wholeNumber(invocation, "timeout", LONGEST_TIMEOUT_SECONDS, 1) ?? DEFAULT_TIMEOUT_SECONDS;
    const consumer = consumerAt(invocation.text("forward-to") ?? "", timeout);
    const isWanted = eventFilter(invocation.text("events"));
    const [side, client] = [sideOf(invocation), clientFor(invocation, { observer: true })];
    let after = wholeNumber(invocation, "after", Number.MAX_SAFE_INTEGER);
    void interrupted().then(() => process.exit(EXIT.ok));
    // It has no end of its own, so `listen | head -1` would never return.
    process.stdout.on("error", () => process.exit(EXIT.ok));

    const { items } = await client.call("credentials.list");
    const credentialOf = credentialLookup(client, items);
    for (const it of items.filter(({ scope }) => scope === (side ?? scope)))
      warn(`The ${it.scope} ${it.integration_id} signs with ${it.webhook_secret}`);

    async function deliver(event: Event): Promise<void> {
      const { sequence, id, event_type, integration_id } = event;
      const credential = await credentialOf(integration_id);
      if (side && credential && credential.scope !== side) return;
      const outcome = await forward(consumer, () => freshly(event, credential?.webhook_secret));
      const { status, error, kind } = outcome;
      print(
        invocation.json
          ? JSON.stringify({ sequence, id, event_type, integration_id, status, error })
          : `${status ?? kind}  ${event_type}  ${id}  ${credential?.scope ?? ""}`,
      );
      if (deservesRetry(outcome))
        warn(`Gave up on ${event_type} ${id} after ${MOST_TRIES} tries: ${error ?? `HTTP ${status}`}. Going on.`);
      else if (error) warn(`${event_type} ${id} was not delivered: ${error}.`);
    }

    let queue = Promise.resolve();
    let failures = 0;
    const receive = (message: WatchMessage): void => {
      if (message.type === "hello") {
        failures = 0;
        after ??= message.sequence;
        warn(`Ready. Forwarding the events of ${client.url} to ${consumer.url}`);
        if (message.missed)
          warn("Some events may be missing: the world was reset, or it dropped them, while this was away.");
      } else if (message.type === "event") {
        if (!message.replay) after = message.sequence;
        if (isWanted(message.event_type)) queue = queue.then(() => deliver(message));
      }
    };
    for (; ; await pause(failures++)) {
      const cause = await watchOnce(watchAddress(client.url, { after, token: tokenOf(invocation) }), receive);
      if (failures === 0) warn(`The connection to the sandbox is down${cause ? ` (${cause})` : ""}. Reconnecting.`);
    }
  },
};
