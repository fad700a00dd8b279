// Whether a verdict fails the drill.
import type { Finding, Gate, KnownFinding, Verdict } from "../model.js";
import { isFinding, keyOf } from "../trace.js";

export const siteOfKnown = ({ method, event_type }: KnownFinding): string | undefined => method ?? event_type;

export const keyOfKnown = (known: KnownFinding): string => keyOf(known.cause, siteOfKnown(known));

export const knownAs = ({ key }: Finding, { known }: Gate): KnownFinding | undefined =>
  known?.findings.find((it) => keyOfKnown(it) === key);

/** As people are shown it. */
export const statusOf = (verdict: Verdict, gate: Gate): Verdict["status"] | "known" =>
  isFinding(verdict) && knownAs(verdict, gate) ? "known" : verdict.status;

export const failsDrill = (verdict: Verdict, gate: Gate): boolean =>
  isFinding(verdict) &&
  (verdict.status === "failed" || gate.isStrict) &&
  !knownAs(verdict, gate) &&
  !gate.known?.accepts;
