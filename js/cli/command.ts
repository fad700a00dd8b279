// What the commands share.
import { type Client, type ClientOptions, createClient } from "../client.js";
import { printable } from "../printable.js";
import { fetchFor } from "../unproxied.js";
import { networkFailure } from "./network-failure.js";

export const EXIT = { ok: 0, refused: 1, usage: 2, unavailable: 3, unchecked: 4 } as const;

export class UsageError extends Error {}

export interface Flag {
  /** The placeholder for its value. A flag without one is a switch. */
  value?: string;
  about: string;
  /** Whether each of its values counts, and not only the last. */
  repeats?: boolean;
}

export interface Invocation {
  positionals: string[];
  /** The user's command and its arguments, for a command that `runsProgram`. */
  program: string[];
  /** The last value that the flag was given. */
  text(flag: string): string | undefined;
  /** Each of them, in order. */
  texts(flag: string): string[];
  /** Whether a switch is on. */
  has(flag: string): boolean;
  json: boolean;
}

export interface Command {
  about: string;
  positionals?: string[];
  /** Its options are followed by a command of the user's, whose flags are not ours. */
  runsProgram?: boolean;
  flags: Record<string, Flag>;
  /** The help for its first argument, as in `call METHOD --help`. */
  helpFor?(argument: string): Promise<string[]>;
  /** Resolves to the exit code. */
  run(invocation: Invocation): Promise<number>;
}

export const DEFAULT_PORT = 8787;

export const CONNECTION_FLAGS = {
  url: { value: "URL", about: `The sandbox (default: $RAILS_SANDBOX_URL, or http://127.0.0.1:${DEFAULT_PORT})` },
  tenant: { value: "NAME", about: "The private world (default: $RAILS_SANDBOX_TENANT, or the base world)" },
  token: { value: "TOKEN", about: "The sandbox's token, if it has one (default: $SANDBOX_TOKEN)" },
} satisfies Record<string, Flag>;

/** People leave the scheme out. */
export function withScheme(url: string): string {
  const address = url.trim();
  if (address.includes("://")) return address;
  return `${/^(localhost|[\d.]+|\[.*\])(:|\/|$)/i.test(address) ? "http" : "https"}://${address}`;
}

export const tokenOf = ({ text }: Invocation): string | undefined =>
  (text("token") ?? process.env.SANDBOX_TOKEN)?.trim();

export function clientFor(invocation: Invocation, options: Partial<ClientOptions> = {}): Client {
  const baseUrl = withScheme(invocation.text("url") ?? (process.env.RAILS_SANDBOX_URL || `127.0.0.1:${DEFAULT_PORT}`));
  const tenant = invocation.text("tenant") ?? process.env.RAILS_SANDBOX_TENANT;
  const reach: typeof fetch = (url, init) =>
    fetchFor(String(url))(url, init).catch((error: Error) => {
      throw new Error(
        `No answer from ${new URL(String(url)).origin}: ${networkFailure(error).cause}. Start a sandbox with "rails-sandbox serve", or pass --url.`,
      );
    });
  try {
    return createClient({ baseUrl, tenant, token: tokenOf(invocation), fetch: reach, ...options });
  } catch (error) {
    throw new UsageError((error as Error).message);
  }
}

export function sideOf({ text }: Invocation): "repairer" | "supplier" | undefined {
  const side = text("as")?.trim().toLowerCase();
  if (side === undefined || side === "repairer" || side === "supplier") return side;
  throw new UsageError("--as takes repairer or supplier.");
}

/** The fault `no_answer` ends by itself after five minutes. */
const MOST_PATIENCE_SECONDS = 240;
export const PATIENCE_SECONDS = 30;

export function patienceMsOf({ text }: Invocation): number {
  const value = text("patience")?.trim() ?? String(PATIENCE_SECONDS);
  const seconds = Number.parseFloat(value);
  if (/^\d*\.?\d+s?$/.test(value) && seconds > 0 && seconds <= MOST_PATIENCE_SECONDS) return 1000 * seconds;
  throw new UsageError(
    `--patience takes a number above 0 and up to ${MOST_PATIENCE_SECONDS}, such as ${PATIENCE_SECONDS}.`,
  );
}

export function wholeNumber({ text }: Invocation, flag: string, most: number, least = 0): number | undefined {
  const value = text(flag)?.trim();
  if (value === undefined) return undefined;
  if (!/^\d+$/.test(value) || Number(value) > most || Number(value) < least)
    throw new UsageError(`--${flag} takes a whole number from ${least} to ${most}.`);
  return Number(value);
}

/** A message may repeat a URL that the user gave. */
const withoutPasswords = (text: string): string => text.replaceAll(/(:\/\/[^\s/:]*:)[^\s/]*@/g, "$1***@");

/** A string is always one line, so that no text of a user's can start another. */
type Lines = string | string[];

const shown = (lines: Lines): string => [lines].flat().map(printable).join("\n");

/** Two columns, of which the first is this wide. */
export const table = (rows: string[][], width = 22): string[] =>
  rows.map(([left = "", right = ""]) => `  ${`${left} `.padEnd(width)}${right}`.trimEnd());

export const print = (lines: Lines): void => console.log(shown(lines));
export const warn = (lines: Lines): void => console.error(withoutPasswords(shown(lines)));

/** Resolves on the first signal to end. A second one ends the process at once. */
export function interrupted(): Promise<void> {
  let seen = false;
  return new Promise((resolve) => {
    for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) {
      process.on(signal, () => (seen ? process.exit(EXIT.ok) : ((seen = true), resolve())));
    }
  });
}
