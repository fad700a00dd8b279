// A whole comparison, as data and as text.
import type { Api } from "./api.js";
import { type Call, compareCalls } from "./calls.js";
import { compareApis, type Pair } from "./differences.js";
import { type Finding, Findings, HEADINGS } from "./findings.js";

export interface Comparison {
  /** Zero if there was no journal, and the two documents were compared instead. */
  calls_checked: number;
  calls_failing: number;
  findings: Finding[];
}

export function compare(apis: Pair<Api>, journal: Call[]): Comparison {
  const gathered = new Findings();
  const calls = journal.filter(({ via }) => via === "http");
  if (calls.length > 0) compareCalls(apis, calls, gathered);
  else compareApis(apis, gathered);

  const note = gathered.about("");
  const byTools = journal.length - calls.length;
  if (byTools > 0) note("not_checked", "", `${byTools} call(s) that MCP tools made`);
  for (const reference of apis.real.schemas.unfollowed)
    note("not_checked", "", `what the $ref ${JSON.stringify(reference)} stands for, since it is not in the document`);

  const findings = gathered.list();
  const failures = findings.filter(({ kind }) => kind === "missing_method" || kind === "refused");
  const failing = new Set(failures.flatMap(({ request_ids }) => request_ids));
  return { calls_checked: calls.length, calls_failing: failing.size, findings };
}

function linesOf(method: string, findings: Finding[]): string[] {
  const ids = [...new Set(findings.flatMap(({ request_ids }) => request_ids))];
  const calls = ids.length === 0 ? "" : `  (${ids[0]}${ids.length > 1 ? ` and ${ids.length - 1} more` : ""})`;
  const bareFields = findings.filter(({ path, reason }) => path && !reason).map(({ path }) => path);
  const reasons = findings.filter(({ reason }) => reason).map(({ path, reason }) => `${path} ${reason}`.trim());
  const details = [...(bareFields.length > 0 ? [bareFields.join(", ")] : []), ...reasons];
  return method ? [`  ${method}${calls}`, ...details.map((it) => `    ${it}`)] : details.map((it) => `  ${it}`);
}

export function describe({ calls_checked, calls_failing, findings }: Comparison): string[] {
  const sections = Object.entries(HEADINGS).flatMap(([kind, heading]) => {
    const ofKind = findings.filter((finding) => finding.kind === kind);
    const methods = [...new Set(ofKind.map(({ method }) => method))];
    const lines = methods.flatMap((method) =>
      linesOf(
        method,
        ofKind.filter((it) => it.method === method),
      ),
    );
    return lines.length > 0 ? [heading, ...lines, ""] : [];
  });
  const differences = findings.filter(({ kind }) => kind !== "not_checked").length;
  const verdict =
    calls_checked > 0
      ? `${calls_failing} of ${calls_checked} call(s) would fail against the real API.`
      : `No call was checked. The two APIs have ${differences} difference(s).`;
  return [...sections, verdict];
}
