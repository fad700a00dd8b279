// One API call, as a run notes it.
import { now } from "../engine/clock.js";
import type { Caller } from "../engine/core.js";
import type { Trouble } from "./troubles.js";

export interface Call {
  method: string;
  isRead: boolean;
  /** Its place among its side's calls of this method, from 1. */
  nth: number;
  body: string;
  /** In Unix milliseconds, like `endedAt`. */
  at: number;
  /** When it was answered or dropped, or the client gave up on it. Left out while the client waits. */
  endedAt?: number;
  /** Left out if no answer came. */
  status?: number;
  response?: string;
  /** What it met, if anything. */
  trouble?: Trouble;
}

/** Passes the answer on to `caller`, and notes it in `call`, with `trouble` if the answer names that. */
export function noting(call: Call, caller: Caller, trouble: Trouble | undefined): Caller {
  return {
    respond(status, headers, response) {
      Object.assign(call, { status, response, endedAt: now() });
      if (trouble && headers.split("\n").includes(`x-partifact-fault:${trouble}`)) call.trouble = trouble;
      caller.respond(status, headers, response);
    },
    accept: (...upgrade) => caller.accept(...upgrade),
    abandon(cause) {
      call.endedAt ??= now();
      caller.abandon(cause);
    },
    onClose: (listener) => caller.onClose?.(listener),
  };
}

/** The reference by which it names a job, if it does. That tells one worker's calls from another's. */
export function referenceIn({ body }: Call): string | undefined {
  try {
    const reference: unknown = JSON.parse(body).identity.external;
    return typeof reference === "string" ? reference : undefined;
  } catch {
    return undefined;
  }
}

/** False for what must be another worker's call: one for another job, or one made while the client still waited. */
export function mayFollow(failed: Call, later: Call): boolean {
  const job = referenceIn(failed);
  // Times are whole milliseconds, and a closed connection may be noticed just after the call that follows it.
  return later.at >= (failed.endedAt ?? Infinity) - 1 && (!job || job === (referenceIn(later) ?? job));
}
