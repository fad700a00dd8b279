// What `--last-failed` goes by. It is kept in the user's cache, so that no project has a file to ignore.
import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import { failsDrill } from "../drill/known/gate.js";
import { type FailedCase, stillFailed } from "../drill/plan/last-failed.js";
import type { Report } from "../drill/report/model.js";
import { isFinding } from "../drill/trace.js";
import { type Invocation, sideOf } from "./command.js";

const FORMAT = 1;

/** One for each test, since the cases of one mean nothing to another. */
function fileFor(invocation: Invocation): string {
  const test = JSON.stringify([process.cwd(), sideOf(invocation) ?? "repairer", invocation.program]);
  const cache = process.env.XDG_CACHE_HOME || join(homedir(), ".cache");
  return join(
    cache,
    "rails-sandbox/last-failed",
    `${createHash("sha256").update(test).digest("hex").slice(0, 32)}.json`,
  );
}

/** Nothing if no drill of this test is on record. */
export function recall(invocation: Invocation): FailedCase[] | undefined {
  try {
    const { format, failed } = JSON.parse(readFileSync(fileFor(invocation), "utf8"));
    return format === FORMAT ? failed : undefined;
  } catch {
    return undefined;
  }
}

function failedIn({ results, gate, plan, settings }: Report, earlier: FailedCase[]): FailedCase[] {
  const failed = results.filter(
    ({ verdict }) => failsDrill(verdict, gate) || (isFinding(verdict) && verdict.cause === "unproved"),
  );
  return stillFailed(
    earlier,
    failed.map(({ troubled }) => troubled),
    results,
    plan.all,
    settings.isDeep,
  );
}

/** Without a report, the drill never got to its cases. */
export function remember(invocation: Invocation, report?: Report): void {
  const earlier = recall(invocation) ?? [];
  const failed = report ? failedIn(report, earlier) : earlier;
  try {
    const file = fileFor(invocation);
    // A drill that failed with no case to blame must not be taken for one in which nothing failed.
    if (failed.length === 0 && !report?.hasPassed) return rmSync(file, { force: true });
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, JSON.stringify({ format: FORMAT, failed }));
  } catch {
    // With no cache to write to, --last-failed says that it has no record.
  }
}
