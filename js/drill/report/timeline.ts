// What happened in a run, in order: its calls, its deliveries and the command's end.
import type { Call, Delivery, Event, Trace } from "../model.js";
import { checkFailureOf, failureOf, idIn, isAcknowledged, parsed, referenceIn, traitsOf } from "../trace.js";
import { inSeconds } from "../words.js";
import type { Entry } from "./model.js";

export interface Moment {
  /** Since the run began. */
  at_ms: number;
  kind: "call" | "event" | "app" | "end" | "gap";
  text: string;
  /** The trouble's name, if it met that. */
  trouble?: string;
}

/** `isEvidence` is true of what a verdict rests on. */
type Noted = Omit<Moment, "trouble"> & { isTroubled?: boolean; isEvidence?: boolean };

const REFERENCE_SHOWN = 40;
const ID_SHOWN = 8;

function nameOf(call: Call): string {
  const reference = referenceIn(call)?.slice(0, REFERENCE_SHOWN) ?? idIn(call)?.slice(0, ID_SHOWN);
  return reference ? `${call.method} for ${reference}` : call.method;
}

function answerTo(call: Call, { command }: Trace): string {
  const { status, response = "", at, endedAt = Infinity } = call;
  if (status !== undefined && traitsOf(call).never_answers && !response) return `${status}, and half of the body`;
  if (status === 200 && call.met && parsed(response) === undefined) return "200, cut off";
  if (status !== undefined) return String(status);
  if (call.phase === "test" && endedAt >= command.endedAt) return "no answer";
  return traitsOf(call).never_answers ? `no answer, closed after ${inSeconds(endedAt - at)}` : "connection dropped";
}

function deliveriesOf({ type, at, met, deliveries }: Event, { trace, troubled }: Entry): Noted[] {
  if (met && deliveries.length === 0)
    return [{ at_ms: at, kind: "event", text: `${type} was never sent`, isTroubled: true, isEvidence: true }];
  const hasExtra = deliveries.some(({ isExtra }) => isExtra);
  const wasRefused = deliveries.some((it) => it.status !== undefined && !it.isExtra && !isAcknowledged(it));
  // The run's end cuts off what is under way, and that is no fault of the consumer's.
  const answerIn = ({ status, error = "no answer", endedAt }: Delivery): string | number =>
    status ?? (endedAt < trace.endedAt ? error : "no answer");
  return deliveries.map((delivery) => ({
    at_ms: delivery.at,
    kind: "event",
    text: `${(delivery.isExtra && troubled?.trouble.words.extraDelivery) || type} → ${answerIn(delivery)}`,
    isTroubled: met !== undefined && (delivery.isExtra || !hasExtra),
    isEvidence: met !== undefined || wasRefused,
  }));
}

function downtimeOf({ downtime, calls }: Trace): Noted[] {
  if (!downtime) return [];
  const { at, backAt, failure, resent } = downtime;
  const again = resent.length > 0 ? `, and got the test's ${resent.join(" and ")} again` : "";
  const isTroubled = !calls.some(({ met }) => met);
  return [
    { at_ms: at, kind: "app", text: "the app was killed", isTroubled, isEvidence: true },
    { at_ms: backAt, kind: "app", text: `the app ${failure ?? `was back${again}`}`, isEvidence: true },
  ];
}

function endsOf(trace: Trace): Noted[] {
  const { command, overAt, reruns, check, wasWatched, endedAt } = trace;
  const ends = [command, ...(reruns ?? [])].map((end): Noted => {
    const text = failureOf({ ...trace, command: end }) ?? "the command passed";
    return { at_ms: end.endedAt, kind: "end", text, isEvidence: true };
  });
  if (overAt !== undefined) ends.push({ at_ms: overAt, kind: "app", text: "the trouble was over", isEvidence: true });
  else if (wasWatched) ends.push({ at_ms: endedAt, kind: "app", text: "the drill stopped watching the app" });
  if (check) ends.push({ at_ms: check.endedAt, kind: "end", text: checkFailureOf(trace) ?? "the check passed" });
  return ends;
}

/** A polling loop takes one line. */
function withoutRepeats(moments: Noted[]): Noted[] {
  const streaks: Noted[][] = [];
  for (const moment of moments) {
    const streak = streaks.at(-1);
    if (streak?.[0].text === moment.text && streak[0].isTroubled === moment.isTroubled && moment.kind === "call")
      streak.push(moment);
    else streaks.push([moment]);
  }
  return streaks.flatMap((streak) => {
    const isEvidence = streak.some((it) => it.isEvidence);
    return streak.length > 3
      ? [{ ...streak[0], text: `${streak[0].text} (${streak.length} times)`, isEvidence }]
      : streak;
  });
}

function momentsOf(entry: Entry): Noted[] {
  const { trace, finding, troubled } = entry;
  const cited = new Set(finding.calls);
  // Where every call is troubled, none stands out.
  const isSingled = troubled?.place.kind === "call";
  const calls = trace.calls.map((call): Noted => ({
    at_ms: call.at,
    kind: "call",
    text: `${nameOf(call)} → ${answerTo(call, trace)}`,
    isTroubled: call.met !== undefined,
    isEvidence: cited.has(call) || (isSingled && call.met !== undefined),
  }));
  const events = trace.events.flatMap((event) => deliveriesOf(event, entry)).filter((it) => it.at_ms <= trace.endedAt);
  return withoutRepeats(
    [...calls, ...events, ...downtimeOf(trace), ...endsOf(trace)].toSorted((a, b) => a.at_ms - b.at_ms),
  );
}

/**
 * The moments around the first trouble and before the command's end, the last ones, and the evidence. A gap stands for
 * each stretch that is left out.
 */
export function timelineOf(entry: Entry, around: number, mostEvidence: number): Moment[] {
  const moments = momentsOf(entry);
  const [trouble, end] = [moments.findIndex((it) => it.isTroubled), moments.findIndex((it) => it.kind === "end")];
  const evidence = new Set(moments.filter((it) => it.isEvidence).slice(0, mostEvidence));
  const isShown = (index: number): boolean =>
    (trouble >= 0 && index >= trouble - around && index <= trouble + 2 * around) ||
    Math.abs(index - end) <= around ||
    index >= moments.length - around ||
    evidence.has(moments[index]);
  const worded = ({ at_ms, kind, text, isTroubled }: Noted): Moment => ({
    at_ms,
    kind,
    text,
    ...(isTroubled && { trouble: entry.troubled?.trouble.name }),
  });
  return moments.flatMap((moment, index): Moment[] => {
    if (isShown(index)) return [worded(moment)];
    if (index > 0 && !isShown(index - 1)) return [];
    const hidden = moments.slice(
      index,
      moments.findIndex((_, later) => later > index && isShown(later)),
    );
    const met = hidden.filter((it) => it.isTroubled).length;
    const text = `… ${hidden.length} more${met > 0 ? `, of which ${met} met the trouble` : ""}`;
    return [hidden.length === 1 ? worded(moment) : { at_ms: moment.at_ms, kind: "gap", text }];
  });
}

/** As much as a file or a page holds. */
export const longTimelineOf = (entry: Entry): Moment[] => timelineOf(entry, 50, 200);

export const timeOf = ({ at_ms }: Moment): string => `${(at_ms / 1000).toFixed(3)} s`;

export function asLine(moment: Moment): string {
  const { kind, text, trouble } = moment;
  return `${timeOf(moment).padStart(8)}  ${kind === "event" ? "event " : ""}${text}${trouble ? `  ← ${trouble}` : ""}`;
}
