// Whether a verdict fails the drill.
import type { Finding, Gate, KnownFinding, Verdict } from "../model.js";
import { isFinding, keyOf } from "../trace.js";

export const keyOfKnown = ({ cause, method, event_type }: KnownFinding): string => keyOf(cause, method ?? event_type);

export const knownAs = ({ key }: Finding, { known }: Gate): KnownFinding | undefined =>
  known?.findings.find((it) => keyOfKnown(it) === key);

export const failsDrill = (verdict: Verdict, gate: Gate): boolean =>
  isFinding(verdict) &&
  (verdict.status === "failed" || gate.isStrict) &&
  !knownAs(verdict, gate) &&
  !gate.known?.accepts;
