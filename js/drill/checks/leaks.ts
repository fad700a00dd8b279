// Neither the app nor the test may print a secret.
import type { Check, Leak } from "../model.js";

export const describeLeak = ({ what, line }: Leak): string => `${what}: ${line}`;

export const noNewLeaks: Check = ({ leaks }, { knownLeaks }) =>
  leaks
    .filter(({ what }) => !knownLeaks.some((known) => known.what === what))
    .map((leak) => ({ kind: "leak", severity: "warning", text: describeLeak(leak) }));
