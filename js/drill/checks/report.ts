// The sandbox's report must have no error that the clean runs didn't have.
import type { Schemas } from "../../types.js";
import type { Check } from "../model.js";
import { callsIn, errorsIn } from "../trace.js";

export const firstSentence = ({ message }: Schemas["Finding"]): string =>
  message.replace(/\. .*/s, "").replace(/^The /, "the ");

export const noNewErrors =
  (tolerated: string[] = []): Check =>
  (trace, { knownErrors }) =>
    errorsIn(trace)
      .filter(({ rule }) => !knownErrors.has(rule) && !tolerated.includes(rule))
      .map((error) => ({
        kind: "report",
        severity: "failed",
        text: firstSentence(error),
        rule: error.rule,
        calls: callsIn(error, trace),
      }));
