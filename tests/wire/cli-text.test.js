// Whatever a user's text holds, no command lets it start a line or reach the terminal as an escape.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { tenant } from "./support/api.js";
import { readPage } from "./support/pages.js";
import { run, scratchFolder } from "./support/processes.js";
import { CLI } from "./support/server.js";

const NASTY = "a\nFORGED\u001bc\u009b\u2028z";

function expectHarmless(output) {
  expect(output).toContain(String.raw`a\nFORGED\u001bc\u009b\u2028z`);
  expect(output).not.toMatch(/^FORGED|[^\P{Cc}\n]|\u2028/mu);
}

async function outputOf(...args) {
  const { stdout, stderr } = await run("node", [CLI, ...args]);
  return stdout + stderr;
}

function fileWith(document) {
  const file = join(scratchFolder(), "file.json");
  writeFileSync(file, JSON.stringify(document));
  return file;
}

test("in call, report and compare", async () => {
  const world = tenant();
  const place = ["--url", world.base, "--tenant", world.name];
  const body = JSON.stringify({ identity: { external: NASTY }, [NASTY]: 1 });
  expectHarmless(await outputOf("call", "repairer.jobs.insert", body, ...place));
  expectHarmless(await outputOf("report", ...place));
  const document = JSON.parse(readPage("openapi.json"));
  document.paths["/api/2026-01/repairer.jobs.insert"].post.requestBody.content["application/json"].schema = {
    required: [`${NASTY}2`],
  };
  expectHarmless(await outputOf("compare", fileWith(document), ...place));
});

test("in a seed's warnings", async () => {
  const world = await tenant().control("world.export");
  const seed = fileWith({ ...world, [NASTY]: 1 });
  for (const command of ["exec", "drill"]) expectHarmless(await outputOf(command, "--seed", seed, "--", "true"));
});
