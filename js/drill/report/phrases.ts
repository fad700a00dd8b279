// The sentences about a report that several formats share.
import { BrokenHook } from "../clean/record.js";
import { failsDrill } from "../known/gate.js";
import type { Gate, Result, Verdict } from "../model.js";
import { andMore, counted, groupBy } from "../words.js";
import { breakdownOf, caseIdsOf, type Group, type Report, toleratedFailureOf } from "./model.js";

export const TOLERATED = "Passed though the command failed, since its assertions need not hold under that trouble";

export const checkAdviceOf = ({ settings, results }: Report): string | undefined =>
  !settings.hasCheck && results.some(toleratedFailureOf)
    ? "To assert what must hold even then, such as that your books are right, add --check 'COMMAND'."
    : undefined;

export const someIdsOf = (results: Result[]): string =>
  andMore(
    results.map(({ troubled }) => troubled.id),
    3,
  ).join(", ");

export function skipsIn({ results }: Report): string[] {
  const reasonOf = ({ verdict }: Result): string => (verdict.status === "skipped" ? verdict.reason : "");
  const byReason = groupBy(results.filter(reasonOf), reasonOf);
  return [...byReason].map(([reason, skipped]) => `Skipped, since ${reason}: ${someIdsOf(skipped)}`);
}

/** Such as `4 cases`. */
export function extentOf(group: Group): string {
  const { length } = caseIdsOf(group);
  return [length > 0 && counted(length, "case"), length < group.entries.length && "a clean run"]
    .filter(Boolean)
    .join(" and ");
}

/** Such as `65 cases: 61 passed, 4 failed from 1 cause.` */
export function tallyOf({ results, bugs }: Report): string {
  const count = (status: Verdict["status"]): number => results.filter((it) => it.verdict.status === status).length;
  const causes = new Set(bugs.filter(({ status }) => status === "failed").map(({ cause }) => cause)).size;
  const counts = [
    `${count("passed")} passed`,
    `${count("failed")} failed${causes > 0 ? ` from ${counted(causes, "cause")}` : ""}`,
    count("warning") > 0 && `${count("warning")} with a warning`,
    count("skipped") > 0 && `${count("skipped")} skipped`,
  ];
  return `${counted(results.length, "case")}: ${counts.filter(Boolean).join(", ")}.`;
}

/** Why it ended early, unless the user asked for that. */
export function earlyEndOf(report: Report): string | undefined {
  if (report.stop === "interrupted") return "The drill was interrupted. This is what it had found.";
  const reason = breakdownOf(report)?.reason;
  if (report.stop instanceof BrokenHook) return `The drill stopped. ${reason}`;
  return reason && `The drill stopped, since the command no longer passes. Did a case leave state behind? ${reason}`;
}

export const strictnessOf = ({ gate, causes }: Report): string | undefined =>
  causes.some(({ status, entries }) => status === "warning" && failsDrill(entries[0].finding, gate))
    ? `With --strict, a warning ${gate.known ? "that isn't known " : ""}fails the drill too.`
    : undefined;

/** Such as `Warning: ` or `New: `. */
export function labelOf({ status, isKnown }: Pick<Group, "status" | "isKnown">, { known }: Gate): string {
  if (!known) return status === "warning" ? "Warning: " : "";
  return `${isKnown ? "Known" : "New"}${status === "warning" ? " warning" : ""}: `;
}
