// What happened in a run, in order: its calls, its deliveries and its end.
import type { Schemas } from "../types.js";
import { type Call, referenceIn } from "./call.js";
import type { Run } from "./run.js";
import type { Trouble } from "./troubles.js";
import { inSeconds } from "./words.js";

export interface Moment {
  /** Since the run began. */
  at_ms: number;
  kind: "call" | "event" | "app" | "end" | "gap";
  text: string;
  /** What it met, if anything. */
  trouble?: Trouble;
}

const REFERENCE_SHOWN = 40;

function nameOf(call: Call): string {
  const reference = referenceIn(call)?.slice(0, REFERENCE_SHOWN);
  return reference ? `${call.method} for ${reference}` : call.method;
}

function answerTo({ status, trouble, at, endedAt }: Call): string {
  if (status !== undefined) return trouble === "malformed" ? `${status}, cut off` : String(status);
  if (endedAt === undefined) return "no answer";
  return trouble === "no_answer" ? `no answer, closed after ${inSeconds(endedAt - at)}` : "connection dropped";
}

function deliveriesOf(event: Schemas["Event"], { startedAt, endedAt }: Run): Moment[] {
  const { event_type, attempts, disturbance, body } = event;
  const moment = ({ at, status, error, duration_ms }: Schemas["Attempt"], name: string, trouble?: Trouble): Moment => ({
    at_ms: Date.parse(at) - startedAt,
    kind: "event",
    // The run's end cuts off what is under way, and that is no fault of the consumer's.
    text: `${name} → ${status ?? (Date.parse(at) + duration_ms < endedAt ? error : "no answer")}`,
    trouble,
  });
  const trouble = disturbance?.fault as Trouble | undefined;
  if (trouble === "lost_event" && attempts.length === 0) {
    const at_ms = Date.parse(JSON.parse(body).timestamp) - startedAt;
    return [{ at_ms, kind: "event", text: `${event_type} was never sent`, trouble }];
  }
  const extraName = trouble === "unknown_event" ? "of an unknown type" : event_type;
  return [
    ...(disturbance?.attempt ? [moment(disturbance.attempt, extraName, trouble)] : []),
    ...attempts.map((it) => moment(it, event_type, disturbance?.attempt ? undefined : trouble)),
  ];
}

function downtimeOf({ downtime, startedAt, calls }: Run): Moment[] {
  if (!downtime) return [];
  const { at, backAt, failure, resent } = downtime;
  const trouble = calls.some((call) => call.trouble) ? undefined : "crash_after_event";
  const again = resent.length > 0 ? `, and got the test's ${resent.join(" and ")} again` : "";
  return [
    { at_ms: at - startedAt, kind: "app", text: "the app was killed", trouble },
    { at_ms: backAt - startedAt, kind: "app", text: `the app ${failure ?? `was back${again}`}` },
  ];
}

/** A polling loop takes one line. */
function withoutRepeats(moments: Moment[]): Moment[] {
  const streaks: Moment[][] = [];
  for (const moment of moments) {
    const streak = streaks.at(-1);
    if (streak?.[0].text === moment.text && streak[0].trouble === moment.trouble && streak[0].kind === "call")
      streak.push(moment);
    else streaks.push([moment]);
  }
  return streaks.flatMap((it) => (it.length > 3 ? [{ ...it[0], text: `${it[0].text} (${it.length} times)` }] : it));
}

function momentsOf(run: Run): Moment[] {
  const { startedAt } = run;
  const calls = [...run.calls, ...run.otherCalls].map((call): Moment => ({
    at_ms: call.at - startedAt,
    kind: "call",
    text: `${nameOf(call)} → ${answerTo(call)}`,
    trouble: call.trouble,
  }));
  const events = run.snapshots.flatMap((it) => it.events).flatMap((event) => deliveriesOf(event, run));
  const inOrder = [...calls, ...events, ...downtimeOf(run)]
    .filter(({ at_ms }) => at_ms <= run.commandMs)
    .toSorted((a, b) => a.at_ms - b.at_ms);
  return [...withoutRepeats(inOrder), { at_ms: run.commandMs, kind: "end", text: run.failure ?? "the command passed" }];
}

/** The moments around the first trouble, and the last ones. A gap stands for each stretch that is left out. */
export function timelineOf(run: Run, around: number): Moment[] {
  const moments = momentsOf(run);
  const trouble = moments.findIndex((it) => it.trouble);
  const isShown = (index: number): boolean =>
    (trouble >= 0 && index >= trouble - around && index <= trouble + 2 * around) ||
    index >= moments.length - 1 - around;
  return moments.flatMap((moment, index): Moment[] => {
    if (isShown(index)) return [moment];
    if (index > 0 && !isShown(index - 1)) return [];
    const count = moments.findIndex((_, later) => later > index && isShown(later)) - index;
    return [count === 1 ? moment : { at_ms: moment.at_ms, kind: "gap", text: `… ${count} more` }];
  });
}

/** As much as a file or a page holds. */
export const longTimelineOf = (run: Run): Moment[] => timelineOf(run, 50);

export const timeOf = ({ at_ms }: Moment): string => `${(at_ms / 1000).toFixed(3)} s`;

export function asLine(moment: Moment): string {
  const { kind, text, trouble } = moment;
  return `${timeOf(moment).padStart(8)}  ${kind === "event" ? "event " : ""}${text}${trouble ? `  ← ${trouble}` : ""}`;
}
