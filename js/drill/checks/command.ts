// The command and the user's check must pass, and the app must stay up.
import type { Check } from "../model.js";
import { appFailureOf, checkFailureOf, failureOf, hungWithAllAnswers } from "../trace.js";
import { UNREAD_BODY } from "../words.js";

export const commandPasses: Check = (trace) => {
  const text = failureOf(trace);
  if (!text) return [];
  const answered = { kind: "command", text: `all of its calls had been answered, and ${UNREAD_BODY}` } as const;
  return [{ kind: "command", severity: "failed", text }, ...(hungWithAllAnswers(trace) ? [answered] : [])];
};

/** For a trouble under which the command may rightly fail. */
export const appStaysUp: Check = (trace) => {
  const text = appFailureOf(trace);
  return text ? [{ kind: "app", severity: "warning", text }] : [];
};

export const appRestarts: Check = ({ downtime }) =>
  downtime?.failure
    ? [{ kind: "restart", severity: "failed", text: `after the crash, the app ${downtime.failure}` }]
    : [];

/** A check may need the app, so with the app down it proves nothing. */
export const checkPasses: Check = (trace) => {
  const text = checkFailureOf(trace);
  if (!text) return [];
  const isAppDown = appFailureOf(trace) ?? trace.downtime?.failure;
  return [
    isAppDown ? { kind: "check", text: `with the app down, ${text}` } : { kind: "check", severity: "failed", text },
  ];
};
