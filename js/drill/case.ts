// One case of a drill: a trouble, and the place where it is tried.
import { isAmongEvents, type Place, type Trouble, TROUBLES } from "./troubles.js";

export interface Case {
  /** What `--only` takes, such as `lost_response/repairer.jobs.insert/1`. */
  id: string;
  /** For one event: an id by its type, which stays the same when workers overtake each other. `--only` takes it too. */
  steadyId?: string;
  trouble: Trouble;
  place: Place;
  /** The calls that it meets, if it keeps to one method. */
  method?: string;
  /** The events that it meets, if it keeps to one type. */
  eventType?: string;
  /** Which of those calls or events, counted from 1. Left out, it meets all of them. */
  nth?: number;
  /** How long `swapped_events` may hold an event back. */
  holdMs?: number;
  /** Whether it meets a call that only reads. */
  isRead?: boolean;
  /** For a read that no write follows: the id of the case with the same trouble at the last write. */
  onLastWrite?: string;
  /** True if `--deep` never picks it by itself. */
  isSpared?: boolean;
  /** If set, its call gets a 503 after this long, and the trouble meets the retry. */
  lateErrorMs?: number;
  /** If set, the app is stopped for this long instead of being killed. */
  freezeMs?: number;
  /** What is done, in words. */
  done: string;
}

export const isDeep = ({ trouble }: Case): boolean => TROUBLES[trouble].deep !== undefined;

export const meetsCalls = ({ place }: Case): boolean => ["call", "list", "responses", "records"].includes(place);

export const meetsEvents = ({ place }: Case): boolean => place === "records" || isAmongEvents(place);

/** A pattern is whole parts of an id, with `*` for any text: `rate_limit`, `repairer.jobs.*` or a whole id. */
export function matches(pattern: string, { id, steadyId = id }: Case): boolean {
  const pieces = pattern.split("*").map((piece) => piece.replaceAll(/[^\w/]/g, (it) => `\\${it}`));
  return [id, steadyId].some((it) => new RegExp(`(^|/)${pieces.join(".*")}(/|$)`, "i").test(it));
}
