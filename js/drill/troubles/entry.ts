// What the entries of the troubles are made of.
import { FAULT_TRAITS } from "../../fault-traits.js";
import type { Schemas } from "../../types.js";
import { appStaysUp, commandPasses } from "../checks/command.js";
import { howFarItGot } from "../checks/progress.js";
import { sameWorld } from "../checks/same-world.js";
import { endsWrong, onlyWaited, when } from "../diagnose/explain.js";
import type { Action, Call, Check, Explanation, FaultType, Injection, Mistake, Place, Trouble } from "../model.js";

export const isRead = (call: Call): boolean => call.isRead;
export const isWrite = (call: Call): boolean => !call.isRead;

export const fault = (type: FaultType, settings?: Partial<Schemas["FaultEffect"]>): Action & { kind: "fault" } => ({
  kind: "fault",
  effect: { type, ...settings },
});

/** The command must pass, and the world must end as in a clean run. */
export const AS_IN_A_CLEAN_RUN: Check[] = [sameWorld, commandPasses];

/** A trouble that is one fault of the core, under the fault's name. An entry may override any of it. */
export function ofFault(type: FaultType): Pick<Trouble, "name" | "fits" | "inject" | "checks"> {
  const { meets, methods } = FAULT_TRAITS[type];
  return {
    name: type,
    fits: (call) => (meets !== "writes" || isWrite(call)) && (methods?.includes(call.method) ?? true),
    inject: (place) => [{ place, action: fault(type) }],
    checks: AS_IN_A_CLEAN_RUN,
  };
}

export const eachAction =
  (change: (action: Action) => Action) =>
  (injections: Injection[]): Injection[] =>
    injections.map(({ place, action }) => ({ place, action: change(action) }));

export const ALL_EVENTS: Place = { kind: "events" };

/** For a trouble under which a consumer may rightly refuse an event for now. */
export const RESEND_SOON: Injection = { place: ALL_EVENTS, action: { kind: "resend soon" } };

/** Whatever ends wrong is put down to this. */
export const shows = (mistake: Mistake): Explanation[] => [
  when((it) => endsWrong(it) && onlyWaited(it), mistake, { holdsUnderLoad: [mistake.cause] }),
  when(endsWrong, mistake),
];

export const onlyWarns =
  (check: Check): Check =>
  (trace, clean) =>
    check(trace, clean).map((it) => (it.severity ? { ...it, severity: "warning" } : it));

/** An event whose work can't be done may be refused until the sandbox gives up on it. */
export const MAY_NOT_FINISH = ["webhook_unacknowledged"];

/** Correct code may have no way to finish, so what would be a failure is a warning. */
export const LENIENT = {
  checks: [howFarItGot, ...AS_IN_A_CLEAN_RUN.map(onlyWarns)],
  tolerates: MAY_NOT_FINISH,
} satisfies Partial<Trouble>;

/** The right outcome has changed or is out of reach, so the test's own assertions prove nothing. */
export const whateverTheCommandSays = (...checks: Check[]): Pick<Trouble, "checks" | "tolerates" | "outlastsTest"> => ({
  checks: [...checks, appStaysUp],
  tolerates: MAY_NOT_FINISH,
  outlastsTest: true,
});
