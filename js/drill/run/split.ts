// Sends an event in pieces that are cut inside its characters.
import { setTimeout as sleep } from "node:timers/promises";
import type { Post } from "../../engine/core.js";
import { postWith } from "../../engine/node-post.js";

/** Long enough for the consumer to read each piece by itself. */
const PAUSE_MS = 60;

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
