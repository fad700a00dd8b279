// Commands for a POSIX shell that make a call.
import type { PreparedRequest } from "./client.js";

/** Between single quotes a shell reads nothing but the closing quote. */
const quoted = (text: string): string => `'${text.replaceAll("'", String.raw`'\''`)}'`;

function command({ url, headers }: PreparedRequest, data: string): string {
  const headerArguments = Object.entries(headers).map(([name, value]) => `-H ${quoted(`${name}: ${value}`)}`);
  return [`curl -sS ${quoted(url)}`, ...headerArguments, data].join(" \\\n  ");
}

export const asCurl = (request: PreparedRequest, body: unknown): string =>
  command(request, `-d ${quoted(JSON.stringify(body))}`);

export const asCurlOfFile = (request: PreparedRequest, name: string): string =>
  command(request, `--data-binary ${quoted(`@./${name}`)}`);
