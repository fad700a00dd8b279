// Plants a bug in a copy of an example, and checks that the drill names it.
import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { root, scratchFolder } from "../wire/support/processes.js";
import { drillAsData } from "./support.js";

/** The right code must stand exactly once in the whole example. */
function edit(folder, [right, wrong], expect) {
  const files = readdirSync(folder).filter((name) => name.endsWith(".py"));
  const sources = files.map((name) => [join(folder, name), readFileSync(join(folder, name), "utf8")]);
  expect(
    sources
      .map(([, source]) => source)
      .join("")
      .split(right),
    right,
  ).toHaveLength(2);
  for (const [file, source] of sources) writeFileSync(file, source.replace(right, wrong));
}

/** The planted bugs take hundreds of runs. examples.test.js drills the examples under pytest itself. */
export const quickTest = (file, name) => ["--", "python", join(root, "tests/drill/quick-pytest/pytest.py"), file, name];

export const troubleOf = ([, only]) => only.split("/")[0];

export async function expectNamed(example, args, bug, { expect, onTestFinished }) {
  const [verdict, only, right, wrong, problem, ...moreEdits] = bug;
  const [status, cause] = verdict.split(" ");
  const cwd = scratchFolder(onTestFinished);
  cpSync(join(root, "examples", example), cwd, { recursive: true });
  for (const change of [[right, wrong], ...moreEdits]) edit(cwd, change, expect);

  const { code, clean, cases } = await drillAsData(["--deep", "--only", only, ...args], { cwd });
  expect(clean.failure).toBeUndefined();
  const finding = cause && { cause, problems: expect.arrayContaining([expect.stringMatching(problem)]) };
  expect(cases, cases[0]?.reason).toMatchObject([{ status, ...finding }]);
  expect(code).toBe(status === "failed" ? 1 : 0);
}
