// Picks an action out of a run's injections.
import type { Action, Injection } from "../model.js";

export const actionIn = <K extends Action["kind"]>(
  injections: Injection[],
  kind: K,
): (Action & { kind: K }) | undefined =>
  injections.map(({ action }) => action).find((action): action is Action & { kind: K } => action.kind === kind);
