// Neither the app nor the test may print a secret.
import type { Check } from "../model.js";
import { describeLeak } from "../trace.js";

export const noNewLeaks: Check = ({ leaks }, { knownLeaks }) =>
  leaks
    .filter(({ what }) => !knownLeaks.some((known) => known.what === what))
    .map((leak) => ({ kind: "leak", severity: "warning", text: describeLeak(leak) }));
