// The usual ways to tell that a trouble got to the user's code.
import type { Delivery, Firing, Place, Trace } from "../model.js";
import { troubledCalls } from "../trace.js";

export const NO_EVENT = "the consumer answered no such event; have the command wait with events.wait";

export const earliest = (times: (number | undefined)[]): number | undefined =>
  times.filter((it) => it !== undefined).toSorted((a, b) => a - b)[0];

export const AT_A_CALL: Firing = {
  at: (trace) => troubledCalls(trace)[0]?.at,
  whyNot: "this run never made the call",
};

const arrivals = ({ events }: Trace): Delivery[][] =>
  events.filter(({ met }) => met).map(({ deliveries }) => deliveries.filter(({ hasArrived }) => hasArrived));

/** It has fired once a troubled event has reached the consumer this many times. */
export const atArrival = (count: number): Firing => ({
  at: (trace) => earliest(arrivals(trace).map((deliveries) => deliveries[count - 1]?.at)),
  whyNot: NO_EVENT,
  whyPartial: (trace) => (arrivals(trace).some((deliveries) => deliveries[count - 1]?.status) ? undefined : NO_EVENT),
});

const AT_AN_EVENT = atArrival(1);

const AT_EITHER: Firing = {
  at: (trace) => earliest([AT_A_CALL.at(trace), AT_AN_EVENT.at(trace)]),
  whyNot: NO_EVENT,
};

export const firingAt = ({ kind }: Place): Firing =>
  kind === "world" ? AT_EITHER : kind === "event" || kind === "events" ? AT_AN_EVENT : AT_A_CALL;
