// Small questions about a trace, a case or a verdict.
import { FAULT_TRAITS, type FaultTraits } from "../fault-traits.js";
import { describeExit } from "../processes/exit.js";
import type { Schemas } from "../types.js";
import type { Call, Case, Delivery, Event, Finding, Leak, Met, Place, Trace, Verdict } from "./model.js";
import { inSeconds } from "./words.js";

export const ownCalls = ({ calls }: Pick<Trace, "calls">): Call[] => calls.filter(({ isOwn }) => isOwn);

export const duringTest = (calls: Call[]): Call[] => calls.filter(({ phase }) => phase === "test");

export const troubledCalls = (trace: Pick<Trace, "calls">): Call[] => ownCalls(trace).filter(({ met }) => met);

export function callAt(place: Place, { calls }: Pick<Trace, "calls">): Call | undefined {
  if (place.kind !== "call") return undefined;
  const { method, nth, among } = place;
  return ownCalls({ calls }).filter((call) => call.method === method && (among?.(call, calls) ?? true))[nth - 1];
}

const TRAITS: Partial<Record<Met, Partial<FaultTraits>>> = {
  ...FAULT_TRAITS,
  kill: { hides_outcome: true },
  stall: { hides_outcome: true, never_answers: true },
};

/** Those of what it met. */
export const traitsOf = ({ met }: Pick<Call, "met">): Partial<FaultTraits> => (met && TRAITS[met]) ?? {};

/** The first that was left without a whole answer. */
export const silencedIn = (calls: Call[]): Call | undefined =>
  troubledCalls({ calls }).find((call) => traitsOf(call).never_answers);

export const tookEffect = (call: Call): boolean =>
  !call.isRead && (call.status === 200 || Boolean(traitsOf(call).hides_outcome));

const withSortedKeys = (_: string, value: unknown): unknown =>
  value && typeof value === "object" && !Array.isArray(value)
    ? Object.fromEntries(Object.entries(value).toSorted(([a], [b]) => (a < b ? -1 : 1)))
    : value;

function plainly(body: string): string {
  try {
    return JSON.stringify(JSON.parse(body.trim() || "{}", withSortedKeys));
  } catch {
    return body;
  }
}

const requests = new WeakMap<Call, string>();

/** Equal for calls of one method whose bodies say the same, however they are written. */
export function requestIn(call: Call): string {
  const request = requests.get(call) ?? `${call.method} ${plainly(call.body)}`;
  requests.set(call, request);
  return request;
}

export const isSameCall = (a: Call, b: Call): boolean => requestIn(a) === requestIn(b);

/** Those that took effect once the command ran again, and that had never been sent before. */
export function newWritesIn(trace: Pick<Trace, "calls">): Call[] {
  const own = ownCalls(trace);
  const earlier = own.filter(({ phase }) => phase !== "again" && phase !== "check");
  return own.filter(
    (call) => call.phase === "again" && tookEffect(call) && !earlier.some((it) => isSameCall(it, call)),
  );
}

/** The events that its consumer was sent after this one, about the same record. */
export const laterOfRecord = (event: Event, { events }: Trace): Event[] =>
  events
    .slice(events.indexOf(event) + 1)
    .filter(({ stream, record, deliveries }) => stream === event.stream && record === event.record && deliveries[0]);

export const isAcknowledged = ({ status = 0 }: Pick<Delivery, "status">): boolean => status >= 200 && status < 300;

export const errorsIn = ({ report }: Trace): Schemas["Finding"][] => report.filter((it) => it.severity === "error");

export const callsIn = ({ request_ids }: Schemas["Finding"], trace: Trace): Call[] =>
  trace.calls.filter(({ requestId }) => requestId && request_ids.includes(requestId));

/** Nothing if it isn't JSON. */
export function parsed(text: string): any {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** The reference by which it names a job, if it does. That tells one worker's calls from another's. */
export function referenceIn({ body }: Call): string | undefined {
  const reference: unknown = parsed(body)?.identity?.external;
  return typeof reference === "string" ? reference : undefined;
}

/** The first id in its body, such as an order's. */
export const idIn = ({ body }: Call): string | undefined => /"(?:\w+_)?id":\s*"([\da-f-]{36})"/i.exec(body)?.[1];

const differ = (a: string | undefined, b: string | undefined): boolean => a !== undefined && b !== undefined && a !== b;

/** What comes later may only be because the drill has ended the trouble. */
const isBeforeItsEnd = ({ phase }: Call): boolean => phase === "test" || phase === "settle" || phase === "watch";

/** The own calls after a failed one, less those for another job or record, and those made while it was under way. */
export function callsAfter(failed: Call, trace: Pick<Trace, "calls">): Call[] {
  const [job, id] = [referenceIn(failed), idIn(failed)];
  // Times are whole milliseconds, and a closed connection may be noticed just after the call that follows it.
  const mayFollow = (later: Call): boolean =>
    isBeforeItsEnd(later) &&
    later.at >= (failed.endedAt ?? Infinity) - 1 &&
    !differ(job, referenceIn(later)) &&
    !(later.method === failed.method && !job && differ(id, idIn(later)));
  const own = ownCalls(trace);
  return own.slice(own.indexOf(failed) + 1).filter(mayFollow);
}

export const isAutopilots = (job: { external_id: string }): boolean => /^AUTO-\d+$/.test(job.external_id);

/** Whether the autopilot played the repairer. */
export const hadAutopilotOrders = ({ worlds }: Trace): boolean => worlds.some(({ jobs }) => jobs.some(isAutopilots));

/** In words. Nothing if the app came up and stayed up. */
export function appFailureOf({ app }: Trace): string | undefined {
  const failure = app?.startFailure ?? app?.crash;
  return app?.deadWorker ?? (failure && `the app ${failure}`);
}

/** The trace with the command's last run in the place of its first. */
export const atLastRun = (trace: Trace): Trace => ({ ...trace, command: trace.reruns?.at(-1) ?? trace.command });

/** In words. Nothing if the user's check passed, or never ran. */
export function checkFailureOf({ check }: Trace): string | undefined {
  if (check?.stoppedFor) return "the check was still running after --patience, and was ended";
  return check?.exit ? `the check ${describeExit(check.exit)}` : undefined;
}

/** In words. Nothing if the command passed, and so did the app. */
export function failureOf(trace: Trace): string | undefined {
  const { exit, stoppedFor, endedAt } = trace.command;
  if (appFailureOf(trace) || exit === undefined) return appFailureOf(trace);
  if (stoppedFor === "waiting") return `the client was still waiting after ${trace.patienceMs / 1000} s`;
  if (stoppedFor) return `the command was still running after ${inSeconds(endedAt)}, and was ended`;
  return exit === 0 ? undefined : `the command ${describeExit(exit)}`;
}

export const anyFailureOf = (trace: Trace): string | undefined => failureOf(trace) ?? checkFailureOf(trace);

export const describeLeak = ({ what, line }: Leak): string => `${what}: ${line}`;

/** A command that makes a call this often is still at work. */
const IDLE_MS = 2000;

/** Whether a command with no app hung, though it had got all of its answers and asked for no more. */
export const hungWithAllAnswers = ({ command, app, calls }: Trace): boolean =>
  command.stoppedFor === "hang" &&
  !app &&
  calls.length > 0 &&
  calls.every(({ endedAt = Infinity }) => endedAt + IDLE_MS < command.endedAt);

/** Its method or its type of event, if it keeps to one. Unlike its id, that doesn't depend on position. */
export const siteOf = ({ method, eventType }: Pick<Case, "method" | "eventType">): string | undefined =>
  method ?? eventType;

export const casesAt = (trouble: string, site: string | undefined, cases: Case[]): Case[] =>
  cases.filter((it) => it.trouble.name === trouble && siteOf(it) === site);

export const keyOf = (cause: string, site: string | undefined): string => (site ? `${cause} at ${site}` : cause);

export const isFinding = (verdict: Verdict): verdict is Finding => "cause" in verdict;
