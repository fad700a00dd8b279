// What a newcomer does, from a copy of the project that holds only what git would give them.
import { cpSync, existsSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { readPage, runShellExamples } from "./support/pages.js";
import { freePort, launch, root, run, scratchFolder } from "./support/processes.js";

/** Sharing Cargo's folder saves compiling the dependencies again. */
const env = { ...process.env, CARGO_TARGET_DIR: process.env.CARGO_TARGET_DIR ?? join(root, "target") };

async function freshClone() {
  const clone = scratchFolder();
  const { stdout } = await run("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"]);
  for (const file of stdout.split("\0").filter((name) => name && existsSync(join(root, name)))) {
    cpSync(join(root, file), join(clone, file), { preserveTimestamps: true });
  }
  return clone;
}

test("the quickstart runs against `npm start` in a fresh clone", { timeout: 1_200_000 }, async () => {
  const port = await freePort();
  const server = launch("npm", ["start", "--", "--port", port, "--inspector-port", await freePort()], { cwd: await freshClone(), env });
  onTestFinished(() => server.stop());
  await server.printed(/Ready on/);
  expect(server.output()).toMatch(/Installing npm packages[\s\S]*Building the Worker/);

  const onThisPort = (path) => readPage(path).replaceAll("localhost:8787", `localhost:${port}`);
  const { code, stderr, outputs } = await runShellExamples(onThisPort("docs/quickstart.md"));
  expect(code, stderr).toBe(0);
  expect(JSON.parse(outputs.at(-1))).toEqual({ status: "reconciled", total: "1099.00", tax: "143.35", currency_code: "NZD" });
  expect((await runShellExamples(onThisPort("README.md"))).stdout).toContain("Corolla");
});
