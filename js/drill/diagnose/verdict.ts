// From one trace to a verdict: check, then diagnose. It knows of no other case, and a failure is still to be confirmed.
import { checkPasses } from "../checks/command.js";
import { noNewLeaks } from "../checks/leaks.js";
import { noNewErrors } from "../checks/report.js";
import type { Case, Diagnosis, Evidence, Expectation, Finding, Mistake, Trace, Verdict, Violation } from "../model.js";
import { failureOf, keyOf, siteOf } from "../trace.js";
import { COMMON_EXPLANATIONS, violates } from "./explain.js";
import { firingAt } from "./firing.js";
import { mistake } from "./mistakes.js";

const FOR_OWN_READS =
  "If a read is the test's own check, send the header x-partifact-observer: 1 with it, and the drill leaves it alone.";

/** What is wrong with the work says more than an exit code, so it comes first. */
const ORDER: Violation["kind"][] = [
  "check",
  "restart",
  "progress",
  "pause",
  "repeats",
  "world",
  "event",
  "report",
  "app",
  "command",
  "leak",
];

type Subject = Pick<Case, "method" | "eventType" | "isRead" | "onLastWrite">;

export function findingOf(subject: Subject, diagnosis: Diagnosis, violations: Violation[]): Finding {
  const { cause, title, fix, forJobs, mayBeOwnRead, partOf = [] } = diagnosis.mistake;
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
    key: keyOf(cause, siteOf(subject)),
    partOf: partOf.map((it) => keyOf(it, siteOf(subject))),
    tips: tips.filter((tip) => typeof tip === "string"),
    problems: [...new Set([...(diagnosis.seen ?? []), ...violations.map(({ text }) => text)])],
    calls: [...(diagnosis.calls ?? []), ...violations.flatMap(({ calls }) => calls ?? [])],
    doubts: (diagnosis.doubts ?? []).filter(({ kind }) => kind !== "own read" || subject.onLastWrite),
    holdsUnderLoad: diagnosis.holdsUnderLoad,
  };
}

function worstOf(all: Violation[]): Violation[] {
  const failures = all.filter(({ severity }) => severity === "failed");
  return failures.length > 0 ? failures : all.filter(({ severity }) => severity);
}

/** For a cause that only says what was seen, where another may tell why. */
const withLikelyReason = (shown: Mistake, other: Mistake | undefined): Diagnosis => ({
  mistake: shown,
  tip: other && other.cause !== "unexplained" ? `A likely reason: ${other.title}. ${other.fix}` : undefined,
});

function explained({ trouble }: Case, evidence: Evidence): Diagnosis {
  for (const explain of [...trouble.explanations, ...COMMON_EXPLANATIONS]) {
    const diagnosis = explain(evidence);
    if (diagnosis) return diagnosis;
  }
  return { mistake: mistake("unexplained") };
}

function diagnose(troubled: Case, trace: Trace, clean: Expectation, all: Violation[]): Diagnosis {
  const evidence = { trace, clean, violations: worstOf(all) };
  if (violates("check")(evidence)) {
    const others = all.filter(({ kind, severity }) => kind !== "check" && kind !== "leak" && severity);
    return withLikelyReason(mistake("check_failed"), others[0] && diagnose(troubled, trace, clean, others).mistake);
  }
  const diagnosis = explained(troubled, evidence);
  if (!trace.app?.deadWorker) return diagnosis;
  // No retry can come from a dead worker, so nothing is left in doubt.
  return withLikelyReason(
    mistake("worker_exits"),
    diagnosis.mistake.cause === "app_exits" ? undefined : diagnosis.mistake,
  );
}

export function verdictOn(troubled: Case, trace: Trace, clean: Expectation): Verdict {
  const { trouble, place } = troubled;
  const firing = trouble.firing ?? firingAt(place);
  const whyVoid = firing.whyVoid?.(trace);
  if (whyVoid) return { status: "skipped", reason: whyVoid };
  const all = [...trouble.checks, checkPasses, noNewErrors(trouble.tolerates), noNewLeaks]
    .flatMap((check) => check(trace, clean))
    .toSorted((a, b) => ORDER.indexOf(a.kind) - ORDER.indexOf(b.kind));
  const failures = all.filter(({ severity }) => severity === "failed");

  // A trouble that came after the command had failed is not why it failed. It may be why the check did.
  const isTheCommand = failureOf(trace) && !failures.some(({ kind }) => kind === "check");
  const hasFired = (firing.at(trace) ?? Infinity) <= (isTheCommand ? trace.command.endedAt : trace.endedAt);
  if (!hasFired && failures.length > 0) return findingOf(troubled, { mistake: mistake("unsteady") }, all);
  if (!hasFired) return { status: "skipped", reason: firing.whyNot };
  if (worstOf(all).length > 0) return findingOf(troubled, diagnose(troubled, trace, clean, all), all);
  const reason = firing.whyPartial?.(trace);
  return reason ? { status: "skipped", reason } : { status: "passed" };
}
