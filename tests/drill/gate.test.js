// The drill as a team and an agent use it: a file of known findings, --last-failed and --brief.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "vitest";
import { scratchFolder } from "../wire/support/processes.js";
import { drill, drillAsData, outcomes, script, testEnvironment } from "./support.js";

const ADD = "repairer.jobs.parts.insert";
const ADDING = script(`
  const add = () => call("${ADD}", { identity, parts: [{ name: "Radiator" }] });
  const isThere = async () => (await call("repairer.jobs.parts.list", { identity })).items.length > 6;
  await add().catch(async () => (env.MENDED && (await isThere())) || add());`);

function project(onTestFinished) {
  const cwd = scratchFolder(onTestFinished);
  const env = { ...testEnvironment, XDG_CACHE_HOME: join(cwd, "cache") };
  return { buggy: { cwd, env }, mended: { cwd, env: { ...env, MENDED: "1" } }, file: join(cwd, "ci/known.json") };
}

test.concurrent("a bug is accepted, explained, and taken out once it is fixed", async ({ expect, onTestFinished }) => {
  const { buggy, mended, file } = project(onTestFinished);
  const gate = (options, ...flags) =>
    drill(["--only", "lost_response", "--known", "ci/known.json", ...flags, ...ADDING], options);
  expect(await gate(buggy)).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/no such file. To start one, add --accept/),
  });
  expect((await gate(buggy, "--accept")).code).toBe(0);
  const explained = `\ufeff${readFileSync(file, "utf8").replace('"reason": ""', '"reason": "Später"').replaceAll("\n", "\r\n")}`;
  writeFileSync(file, explained);
  expect(await gate(buggy, "--accept")).toMatchObject({
    code: 0,
    stdout: expect.stringContaining(`blind_retry at ${ADD} (1 case): Später`),
  });
  expect(readFileSync(file, "utf8")).toBe(explained);
  expect(await gate(mended, "--accept")).toMatchObject({
    code: 0,
    stdout: expect.stringContaining("0 new, 0 known, 1 fixed"),
  });
  expect(JSON.parse(readFileSync(file, "utf8"))).toEqual({ format: 1, findings: [] });

  writeFileSync(file, '{\n"format": 1\n"findings": []}');
  expect(await gate(buggy, "--accept")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("ci/known.json, line 3: "),
  });
  expect(await drill(["--accept", ...ADDING])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("needs --known"),
  });
});

test.concurrent("an agent reads the causes, fixes, and runs what failed", async ({ expect, onTestFinished }) => {
  const { buggy, mended } = project(onTestFinished);
  const first = await drill(
    ["--last-failed", "--brief", "--json", "--deep", "--only", "error,gateway_error", ...ADDING],
    buggy,
  );
  expect(first.stderr).toMatch(/^No failed case .* so every case runs[^]*\n✗ A retry repeats a write \(gateway_error/);
  const { causes, cases } = JSON.parse(first.stdout);
  expect([first.code, cases]).toEqual([1, undefined]);
  expect(causes).toMatchObject([
    {
      cause: "blind_retry",
      at: [ADD],
      fix: expect.stringContaining("Read what exists"),
      again: expect.stringContaining("--deep --only gateway_error/"),
    },
  ]);
  expect(outcomes(await drillAsData(["--last-failed", ...ADDING], mended))).toEqual([`gateway_error/${ADD}/1 passed`]);
  expect(await drill(["--last-failed", ...ADDING], buggy)).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/^Nothing failed last time/),
  });
});
