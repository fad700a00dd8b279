// Sends an event in pieces that are cut inside its characters.
import { setTimeout as sleep } from "node:timers/promises";
import type { Post } from "../../engine/core.js";
import { BEYOND_ASCII } from "../../engine/header-lines.js";
import { postWith } from "../../engine/node-post.js";
import { signWebhook } from "../../webhook.js";

/** It has characters of two and of three bytes. */
const ADDED_FIELD = '"later_release_note":"Ōtautahi – pātaka"';
/** Long enough for the consumer to read each piece by itself. */
const PAUSE_MS = 60;

/** A body of plain ASCII gains a field, as the API's may at any time, and is signed again. A forgery stays as it is. */
export async function withWideText(request: Parameters<Post>, secret: string): Promise<Parameters<Post>> {
  const [url, headers, body, signal] = request;
  if (BEYOND_ASCII.test(body)) return request;
  const longer = body.replace(/}\s*$/, `,${ADDED_FIELD}}`);
  const [before, after] = await Promise.all([body, longer].map((text) => signWebhook(text, secret)));
  return headers.includes(before) ? [url, headers.replace(before, after), longer, signal] : request;
}

const isInsideCharacter = (byte: number): boolean => byte >> 6 === 0b10;

export const postInPieces: Post = postWith(async (outgoing, body) => {
  outgoing.setHeader("content-length", body.length).setNoDelay(true);
  let sent = 0;
  for (const cut of new Set([body.findIndex(isInsideCharacter), body.findLastIndex(isInsideCharacter)])) {
    outgoing.write(body.subarray(sent, (sent = cut)));
    await sleep(PAUSE_MS);
  }
  outgoing.end(body.subarray(sent));
});
