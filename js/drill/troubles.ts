// The troubles that a drill causes. Each is an effect of `faults.insert`, so a user's own test can cause it too.
import type { Schemas } from "../types.js";

export type Trouble = Exclude<Schemas["FaultType"], "delay">;

export interface Case {
  /** What `--only` takes, such as `lost_response/repairer.jobs.insert/1`. */
  id: string;
  trouble: Trouble;
  /** The calls that it meets. Left out, it meets events, or with `unknown_fields` every call. */
  method?: string;
  /** Which of those calls or events, counted from 1. Left out, it meets all of them. */
  nth?: number;
  /** How long `swapped_events` may hold an event back. */
  holdMs?: number;
  /** Whether it meets a call that only reads. */
  isRead?: boolean;
  /** For a read that no write follows: the id of the case with the same trouble at the last write. */
  onLastWrite?: string;
  /** If set, its call gets a 503 after this long, and the trouble meets the retry. */
  lateErrorMs?: number;
  /** What is done, in words. */
  done: string;
}

/** Each completes a sentence that starts with the call. */
export const CALL_TROUBLES = {
  error: "answered 503, and had no effect",
  lost_response: "took effect, then answered 503",
  rate_limit: "answered 429 with Retry-After: 1",
  dropped_request: "lost its connection, and had no effect",
  dropped_response: "took effect, then lost its connection",
  malformed: "ran, and its JSON was cut off",
  no_answer: "ran, and never answered",
} satisfies Partial<Record<Trouble, string>>;

export const EVENT_TROUBLES = {
  duplicate_event: "Each event was delivered twice",
  tampered_event: "Each event came after a copy that was changed after signing",
  unsigned_event: "Each event came after a copy with no signature",
  stale_event: "Each event came after a signed copy that was 10 minutes old",
  unknown_event: "A signed event of an unknown type came first",
} satisfies Partial<Record<Trouble, string>>;

export const meetsEvents = (trouble: Trouble): boolean => trouble in EVENT_TROUBLES || trouble === "swapped_events";

export const hidesOutcome = (trouble: Trouble): boolean =>
  ["lost_response", "dropped_response", "malformed", "no_answer"].includes(trouble);

export const effectOf = ({ trouble, holdMs }: Case): Schemas["FaultEffect"] => ({
  type: trouble,
  ...(trouble === "error" && { status: 503 }),
  ...(holdMs !== undefined && { ms: holdMs }),
});
