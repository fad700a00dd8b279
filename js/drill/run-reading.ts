// Small questions about a run that has ended.
import type { Schemas } from "../types.js";
import type { Call } from "./call.js";
import type { Run } from "./run.js";
import type { Trouble } from "./troubles.js";

/** Those of the troubled side, also after the command's end. */
export const allCallsOf = ({ calls, lateCalls }: Run): Call[] => [...calls, ...lateCalls];

export const troubledCallsOf = (run: Run): Call[] => allCallsOf(run).filter(({ trouble }) => trouble);

export const eventsMetBy = (trouble: Trouble, { snapshots }: Run): Schemas["Event"][] =>
  snapshots.flatMap(({ events }) => events).filter(({ disturbance }) => disturbance?.fault === trouble);

export const findingsIn = ({ snapshots }: Run): Schemas["Finding"][] => snapshots.flatMap(({ findings }) => findings);
