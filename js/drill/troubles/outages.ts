// Every call fails for a while, or for good. A client may give up, but must do no harm on the way.
import { FAULT_TRAITS } from "../../fault-traits.js";
import { givesUp, pausesBetweenTries } from "../checks/repeats.js";
import { nothingTwice } from "../checks/same-world.js";
import { violates, when } from "../diagnose/explain.js";
import type { Evidence, Trouble } from "../model.js";
import { fault, isRead, MAY_NOT_FINISH, ofFault, whateverTheCommandSays } from "./entry.js";

const OUTAGE_MS = FAULT_TRAITS.outage.lasts_ms ?? 0;
/** An outage and the first retries after it fit in. */
const ENOUGH_MS = OUTAGE_MS + 5000;

const hasNoPause = ({ violations }: Evidence): boolean =>
  violations.some(({ kind, severity }) => kind === "pause" && severity === "failed");

export const OUTAGES: Trouble[] = [
  {
    ...ofFault("outage"),
    ...whateverTheCommandSays(pausesBetweenTries, nothingTwice),
    deep: "each",
    at: ["each call"],
    spares: isRead,
    inject: (place) => [{ place, action: { ...fault("outage"), onlyCaller: true } }],
    enoughMs: ENOUGH_MS,
    // `pausesBetweenTries` tells of that one.
    tolerates: [...MAY_NOT_FINISH, "retried_without_pause"],
    explanations: [
      when(hasNoPause, {
        cause: "no_pause",
        title: "A failing call is repeated with no pause",
        fix: "Wait before each retry, longer each time, and give up after a few.",
      }),
      when(violates("world"), {
        cause: "repeats_after_outage",
        title: "Work that was done before an outage is done again after it",
        fix: "When a task starts over, let each step read what exists before it writes.",
      }),
    ],
    words: { done: `answered 503, and so did every call for ${OUTAGE_MS / 1000} s` },
  },
  {
    ...ofFault("revoked_key"),
    ...whateverTheCommandSays(givesUp),
    deep: "few",
    at: ["each call"],
    fits: ({ method }) => method !== "integrations.insert",
    mayStopApp: true,
    enoughMs: ENOUGH_MS,
    // A client may try once more, in case it has read a new key. `givesUp` sets the limit.
    tolerates: [...MAY_NOT_FINISH, "retried_permanent_error"],
    explanations: [
      when(violates("repeats"), {
        cause: "retries_revoked_key",
        title: "A call that got 401 is repeated again and again",
        fix: "Retry only 429, 5xx and network errors. After a 401, stop and tell someone.",
        mayBeOwnRead: true,
      }),
    ],
    words: { done: "answered 401, and so did every later call" },
  },
];
