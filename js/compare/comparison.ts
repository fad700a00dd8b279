// A whole comparison, as data and as text.
import type { Api } from "./api.js";
import { type Call, compareCalls } from "./calls.js";
import { compareApis, type Pair } from "./differences.js";
import { type Finding, Findings, HEADINGS } from "./findings.js";

export interface Comparison {
  /** Those that got a verdict. Zero if there was no journal, and the two documents were compared instead. */
  calls_checked: number;
  calls_failing: number;
  /** Those in which no fault was found, but whose requests could not be checked in full. */
  calls_unchecked: number;
  /** If so, it may have dropped earlier calls. */
  journal_full: boolean;
  findings: Finding[];
}

const JOURNAL_ENTRIES = 1000;

export function compare(apis: Pair<Api>, journal: Call[]): Comparison {
  const gathered = new Findings();
  const calls = journal.filter(({ via }) => via === "http");
  const doubted = compareCalls(apis, calls, gathered);
  if (calls.length === 0) compareApis(apis, gathered);

  const note = gathered.about("");
  const byTools = journal.length - calls.length;
  if (byTools > 0) note("not_checked", "", `${byTools} call(s) that MCP tools made`);
  for (const reference of apis.real.unfollowed)
    note("not_checked", "", `what the $ref ${JSON.stringify(reference)} stands for, since it is not in the document`);

  const findings = gathered.list();
  const failures = findings.filter(({ kind }) => kind === "missing_method" || kind === "refused");
  const failing = new Set(failures.flatMap(({ request_ids }) => request_ids));
  const unchecked = [...doubted].filter((id) => !failing.has(id)).length;
  return {
    calls_checked: calls.length - unchecked,
    calls_failing: failing.size,
    calls_unchecked: unchecked,
    journal_full: journal.length >= JOURNAL_ENTRIES,
    findings,
  };
}

function linesOf(method: string, findings: Finding[]): string[] {
  const ids = [...new Set(findings.flatMap(({ request_ids }) => request_ids))];
  const calls = ids.length === 0 ? "" : `  (${ids[0]}${ids.length > 1 ? ` and ${ids.length - 1} more` : ""})`;
  const bareFields = findings.filter(({ path, reason }) => path && !reason).map(({ path }) => path);
  const reasons = findings.filter(({ reason }) => reason).map(({ path, reason }) => `${path} ${reason}`.trim());
  const details = [...(bareFields.length > 0 ? [bareFields.join(", ")] : []), ...reasons];
  return method ? [`  ${method}${calls}`, ...details.map((it) => `    ${it}`)] : details.map((it) => `  ${it}`);
}

function verdictOf({
  calls_checked: checked,
  calls_failing,
  calls_unchecked: unchecked,
  findings,
}: Comparison): string {
  const wouldFail = "would fail against the real API.";
  if (unchecked > 0) {
    const rest = checked > 0 ? ` Of the other ${checked}, ${calls_failing} ${wouldFail}` : "";
    return `${unchecked} of ${checked + unchecked} call(s) could not be checked in full, and may fail.${rest}`;
  }
  if (checked > 0) return `${calls_failing} of ${checked} call(s) ${wouldFail}`;
  const differences = findings.filter(({ kind }) => kind !== "not_checked").length;
  return `No call was checked. The two APIs have ${differences} difference(s).`;
}

export function describe(comparison: Comparison): string[] {
  const { findings, journal_full } = comparison;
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
  const dropped = `The journal keeps only its newest ${JOURNAL_ENTRIES} calls, so any earlier ones were not checked.`;
  return [...sections, verdictOf(comparison), ...(journal_full ? [dropped] : [])];
}
