// Prints each way in which a drill can end, and writes its files.
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { BrokenHook, type CleanFailure } from "../drill/clean/record.js";
import type { Case } from "../drill/model.js";
import { asHtml, cleanFailureAsHtml, messageAsHtml } from "../drill/report/html.js";
import { asBriefData, asData, caseAsData, nothingAsData } from "../drill/report/json.js";
import { asJunit, cleanFailureAsJunit, listAsJunit, unfinishedAsJunit } from "../drill/report/junit.js";
import type { Report } from "../drill/report/model.js";
import { asText, withCleanFailure } from "../drill/report/text.js";
import { EXIT, type Invocation, print, UsageError, warn } from "./command.js";

function writeFiles({ text }: Invocation, contents: Record<"junit" | "html", () => string>): void {
  for (const [flag, render] of Object.entries(contents)) {
    const file = text(flag);
    if (file === undefined) continue;
    const content = render();
    try {
      mkdirSync(dirname(file), { recursive: true });
      writeFileSync(file, content);
    } catch (error) {
      throw new UsageError(
        `--${flag}: can't write ${JSON.stringify(file)} (${(error as NodeJS.ErrnoException).code}).`,
      );
    }
  }
}

export const writeUnfinished = (invocation: Invocation, message: string): void =>
  writeFiles(invocation, { junit: () => unfinishedAsJunit(message), html: () => messageAsHtml(message) });

export function reportCleanFailure(invocation: Invocation, failed: CleanFailure): number {
  const message = `${failed instanceof BrokenHook ? "The drill stopped." : "The clean run failed."} ${failed.reason}`;
  writeFiles(invocation, { junit: () => cleanFailureAsJunit(failed), html: () => cleanFailureAsHtml(message, failed) });
  if (invocation.json) print(JSON.stringify(nothingAsData(failed, invocation.has("brief"))));
  warn(withCleanFailure(message, failed));
  return EXIT.refused;
}

export function reportList(invocation: Invocation, cases: Case[]): number {
  const width = Math.max(...cases.map(({ id }) => id.length));
  const lines = cases.map(({ id, done }) => `${id.padEnd(width)}  ${done}`);
  writeFiles(invocation, {
    junit: () => listAsJunit(cases),
    html: () => messageAsHtml("--list found these cases.", lines),
  });
  print(invocation.json ? JSON.stringify({ cases: cases.map(caseAsData) }) : lines);
  return EXIT.ok;
}

export function reportNothingFailed(invocation: Invocation): number {
  const message = "Nothing failed last time, so no case was run. Leave --last-failed out to run them all.";
  writeFiles(invocation, { junit: () => listAsJunit([]), html: () => messageAsHtml(message) });
  if (invocation.json) print(JSON.stringify(nothingAsData("nothing to do")));
  (invocation.json ? warn : print)(message);
  return EXIT.ok;
}

export function reportResults(invocation: Invocation, report: Report): void {
  const isBrief = invocation.has("brief");
  print(invocation.json ? JSON.stringify((isBrief ? asBriefData : asData)(report)) : asText(report, isBrief));
  writeFiles(invocation, { junit: () => asJunit(report), html: () => asHtml(report) });
}
