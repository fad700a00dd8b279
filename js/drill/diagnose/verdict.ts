// From one trace to a verdict: check, then diagnose. It knows of no other case, and a failure is still to be confirmed.
import { noNewErrors } from "../checks/report.js";
import type { Case, Diagnosis, Evidence, Expectation, Finding, Trace, Verdict, Violation } from "../model.js";
import { failureOf } from "../trace.js";
import { COMMON_EXPLANATIONS } from "./explain.js";
import { firingAt } from "./firing.js";
import { mistake } from "./mistakes.js";

const FOR_OWN_READS =
  "If a read is the test's own check, send the header x-partifact-observer: 1 with it, and the drill leaves it alone.";

/** What is wrong with the work says more than an exit code, so it comes first. */
const ORDER: Violation["kind"][] = ["restart", "progress", "pause", "repeats", "world", "report", "app", "command"];

type Subject = Pick<Case, "method" | "eventType" | "isRead" | "onLastWrite">;

export function findingOf(subject: Subject, diagnosis: Diagnosis, violations: Violation[]): Finding {
  const { cause, title, fix, forJobs, mayBeOwnRead, partOf = [] } = diagnosis.mistake;
  const keyOf = (it: string): string => [it, subject.method ?? subject.eventType].filter(Boolean).join(" ");
  const tips = [
    subject.method === "repairer.jobs.insert" && forJobs,
    diagnosis.tip,
    mayBeOwnRead && subject.isRead && FOR_OWN_READS,
  ];
  return {
    status: diagnosis.severity ?? (violations.some((it) => it.severity === "failed") ? "failed" : "warning"),
    cause,
    title,
    fix,
    key: keyOf(cause),
    partOf: partOf.map(keyOf),
    tips: tips.filter((tip) => typeof tip === "string"),
    problems: [...new Set([...(diagnosis.seen ?? []), ...violations.map(({ text }) => text)])],
    calls: [...(diagnosis.calls ?? []), ...violations.flatMap(({ calls }) => calls ?? [])],
    doubts: (diagnosis.doubts ?? []).filter(({ kind }) => kind !== "own read" || subject.onLastWrite),
  };
}

function diagnose({ trouble }: Case, evidence: Evidence): Diagnosis {
  for (const explain of [...trouble.explanations, ...COMMON_EXPLANATIONS]) {
    const diagnosis = explain(evidence);
    if (diagnosis) return diagnosis;
  }
  return { mistake: mistake("unexplained") };
}

export function verdictOn(troubled: Case, trace: Trace, clean: Expectation): Verdict {
  const { trouble, place } = troubled;
  if (trace.downtime?.hasSurvived)
    return { status: "skipped", reason: "the app still listened after SIGKILL, as one in a container does" };
  const all = [...trouble.checks, noNewErrors(trouble.tolerates)]
    .flatMap((check) => check(trace, clean))
    .toSorted((a, b) => ORDER.indexOf(a.kind) - ORDER.indexOf(b.kind));
  const failures = all.filter(({ severity }) => severity === "failed");
  const violations = failures.length > 0 ? failures : all.filter(({ severity }) => severity);

  const firing = trouble.firing ?? firingAt(place);
  // A trouble that came after the command had failed is not why it failed.
  const hasFired = (firing.at(trace) ?? Infinity) <= (failureOf(trace) ? trace.command.endedAt : trace.endedAt);
  if (!hasFired && failures.length > 0) return findingOf(troubled, { mistake: mistake("unsteady") }, all);
  if (!hasFired) return { status: "skipped", reason: firing.whyNot };
  if (violations.length > 0) return findingOf(troubled, diagnose(troubled, { trace, clean, violations }), all);
  const reason = firing.whyPartial?.(trace);
  return reason ? { status: "skipped", reason } : { status: "passed" };
}
