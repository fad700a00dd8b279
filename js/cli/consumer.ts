// Where `listen` forwards to, and how it gets one event there.
import { connect } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { post } from "../engine/node-post.js";
import { SIGNATURE_HEADER } from "../webhook.js";
import { UsageError, warn, withScheme } from "./command.js";
import { networkFailure } from "./network-failure.js";

export interface Consumer {
  /** Without a user name or password, so it may be shown. */
  url: string;
  authorization: string | undefined;
  timeoutSeconds: number;
}

export interface Signed {
  body: string;
  signature: string;
}

export interface Outcome {
  status: number | null;
  /** Why there is no status, or why a redirect is of no use. */
  error: string | null;
  kind: "answered" | "timeout" | "failed" | "down";
}

export const MOST_TRIES = 4;
const REDIRECTS = new Set([301, 302, 303, 307, 308]);
const HANG_UP_MS = 500;

export const pause = (failures: number): Promise<void> => sleep(Math.min(250 * 2 ** failures, 5000));

/** People type a password as it is, so a % that begins no escape stands for itself. */
function basicAuth(login: string): string {
  const bytes = Buffer.from(login.includes(":") ? login : `${login}:`).toString("latin1");
  return `Basic ${btoa(bytes.replaceAll(/%([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16))))}`;
}

export function consumerAt(written: string, timeoutSeconds: number): Consumer {
  const [, scheme = "", login, rest] = written.trim().match(/^(\w+:\/\/)?(?:([^/?#]*)@)?(.*)$/s)!;
  const url = withScheme(scheme + rest);
  if (!URL.canParse(url) || !/^https?:\/\/[^@/]+(\/|$)/i.test(url)) {
    const advice = written.includes("@") ? " In a password, write / as %2F, ? as %3F and # as %23." : "";
    throw new UsageError(`--forward-to needs your consumer's URL, such as http://localhost:3000/webhooks.${advice}`);
  }
  return { url, authorization: login ? basicAuth(login) : undefined, timeoutSeconds };
}

/** Docker's published ports and SSH tunnels accept a connection, and then drop it if nothing is behind them. */
function hangsUpUnasked({ hostname, port, protocol }: URL): Promise<boolean> {
  const socket = connect(Number(port) || (protocol === "https:" ? 443 : 80), hostname.replace(/^\[(.*)\]$/, "$1"));
  return new Promise<boolean>((resolve) => {
    // A refusal means that the consumer has just died, perhaps of this event.
    let wasAccepted = false;
    socket.on("connect", () => (wasAccepted = true)).on("error", () => {});
    socket.on("close", () => resolve(wasAccepted)).setTimeout(HANG_UP_MS, () => resolve(false));
    socket.resume();
  }).finally(() => socket.destroy());
}

async function attempt({ url, authorization, timeoutSeconds }: Consumer, signed: Signed): Promise<Outcome> {
  const headers = [
    "content-type:application/json",
    "user-agent:rails-sandbox",
    `${SIGNATURE_HEADER}:${signed.signature}`,
  ];
  if (authorization) headers.push(`authorization:${authorization}`);
  const signal = AbortSignal.timeout(timeoutSeconds * 1000);
  try {
    const status = await post(url, headers.join("\n"), signed.body, signal);
    const redirect = "the answer was a redirect, which is not followed; forward to the URL that it leads to";
    return { status, error: REDIRECTS.has(status) ? redirect : null, kind: "answered" };
  } catch (error) {
    if (signal.aborted)
      return { status: null, error: `no answer within ${timeoutSeconds} s; --timeout allows more`, kind: "timeout" };
    const { cause, isUnreached } = networkFailure(error);
    const isDown = isUnreached || (await hangsUpUnasked(new URL(url)));
    return { status: null, error: cause, kind: isDown ? "down" : "failed" };
  }
}

export const deservesRetry = ({ status }: Outcome): boolean => status === null || status === 429 || status >= 500;

/** Waits for a consumer that is down. An event that keeps failing must not hold up the later ones. */
export async function forward(consumer: Consumer, sign: () => Promise<Signed>): Promise<Outcome> {
  let lastError: string | null = null;
  for (let failures = 0, tries = 0; ; await pause(failures++)) {
    const outcome = await attempt(consumer, await sign());
    const { status, error, kind } = outcome;
    if (kind !== "down" && (!deservesRetry(outcome) || ++tries === MOST_TRIES)) return outcome;
    if (status === null && error !== lastError)
      warn(
        `No answer from ${consumer.url}: ${error}. ${kind === "down" ? "The events wait for it." : "Trying again."}`,
      );
    lastError = error;
  }
}
