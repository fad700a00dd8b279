import type { Schemas } from "../types.js";
import { clientFor, type Command, CONNECTION_FLAGS, EXIT, print, warn } from "./command.js";

function describe({ findings, lifecycle, requests_reviewed }: Schemas["Report"]): string[] {
  const entries = findings.flatMap(({ severity, rule, message, request_ids }) => {
    const more = request_ids.length > 3 ? ` and ${request_ids.length - 3} more` : "";
    const ids = request_ids.length > 0 ? [`  ${request_ids.slice(0, 3).join(", ")}${more}`] : [];
    return [`${severity}: ${rule}`, `  ${message}`, ...ids, ""];
  });
  const steps = lifecycle.map(({ step, exercised }) => `  [${exercised ? "x" : " "}] ${step}`);
  const count = (severity: string): number => findings.filter((finding) => finding.severity === severity).length;
  const summary = `${requests_reviewed} request(s) reviewed: ${count("error")} error(s), ${count("warning")} warning(s).`;
  return [...entries, "Lifecycle steps exercised:", ...steps, "", summary];
}

export const report: Command = {
  about: "Review a tenant's integration. Exits with 1 if a finding is an error.",
  flags: CONNECTION_FLAGS,
  async run(invocation) {
    const review = await clientFor(invocation, { observer: true }).call("report.get");
    print(invocation.json ? JSON.stringify(review) : describe(review));
    if (review.requests_reviewed === 0)
      warn("This tenant's journal is empty. Is --tenant the one that your tests used?");
    return review.findings.some((finding) => finding.severity === "error") ? EXIT.refused : EXIT.ok;
  },
};
