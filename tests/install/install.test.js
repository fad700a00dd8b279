// The ways to get the project, each from a copy that holds only what git would give.
import { createHash } from "node:crypto";
import { appendFileSync, cpSync, existsSync, mkdirSync, rmSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { cache, pathOf } from "../../scripts/lib/shell.mjs";
import { send, tenant } from "../wire/support/api.js";
import { readPage, runShellExamples } from "../wire/support/pages.js";
import { freePort, launch, root, run, scratchFolder } from "../wire/support/processes.js";

vi.setConfig({ testTimeout: 1_200_000 });

/** Sharing Cargo's folder and not optimizing saves minutes. */
const env = {
  ...process.env,
  QUICK_BUILD: "1",
  npm_config_prefer_offline: "true",
  npm_config_audit: "false",
  CARGO_TARGET_DIR: process.env.CARGO_TARGET_DIR ?? join(root, "target"),
};

async function succeed(command, args, options) {
  const { code, stdout, stderr } = await run(command, args, options);
  expect(code, stderr).toBe(0);
  return stdout;
}

/** An empty folder with the same path each time, since rustc reuses its earlier work only for that path. */
function steadyFolder() {
  const folder = join(cache, `clone-${createHash("sha256").update(root).digest("hex").slice(0, 12)}`);
  const remove = () => rmSync(folder, { recursive: true, force: true });
  remove();
  onTestFinished(remove);
  return folder;
}

async function freshClone(clone) {
  const files = await succeed("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"]);
  for (const file of files.split("\0").filter((name) => name && existsSync(join(root, name)))) {
    cpSync(join(root, file), join(clone, file), { preserveTimestamps: true });
  }
  return clone;
}

/** Installs the package in an empty project, and uses it with nothing on PATH but Node. */
async function expectToRunWithoutRust(source) {
  const cwd = scratchFolder();
  mkdirSync(join(cwd, "bin"));
  for (const program of ["node", "npm", "sh"]) symlinkSync(pathOf(program), join(cwd, "bin", program));
  writeFileSync(join(cwd, "package.json"), "{}");
  const options = { cwd, env: { ...process.env, PATH: join(cwd, "bin") } };
  await succeed("npm", ["install", "--prefer-offline", "--no-audit", source], { cwd, env });

  const command = join(cwd, "node_modules/.bin/rails-sandbox");
  expect(await succeed(command, ["demo"], options)).toContain("reconciled: 1099.00 NZD");
  const server = launch(command, ["serve", "--port", "0"], options);
  onTestFinished(() => server.stop());
  const [, url] = await server.printed(/ready at (\S+)/);
  expect((await tenant(url).lifecycle()).total).toBe("1099.00");
}

test("the quickstart runs against `npm start` in a fresh clone, and an edit to a page compiles no Rust", async () => {
  const cwd = await freshClone(steadyFolder());
  const port = await freePort();
  const server = launch("npm", ["start", "--", "--port", port, "--inspector-port", await freePort()], {
    cwd,
    env,
  });
  onTestFinished(() => server.stop());
  await server.printed(/Ready on/);
  expect(server.output()).toMatch(/Installing npm packages[\s\S]*Building the Worker/);
  const isInstalled = (name) => existsSync(join(cwd, "node_modules", name));
  expect(["wrangler", "vitest", "typescript", "binaryen", "jest"].filter(isInstalled)).toEqual(["wrangler"]);

  const onThisPort = (path) => readPage(path).replaceAll("localhost:8787", `localhost:${port}`);
  const { code, stderr, outputs } = await runShellExamples(onThisPort("docs/quickstart.md"));
  expect(code, stderr).toBe(0);
  expect(JSON.parse(outputs.at(-1))).toEqual({
    status: "reconciled",
    total: "1099.00",
    tax: "143.35",
    currency_code: "NZD",
  });
  expect((await runShellExamples(onThisPort("README.md"))).stdout).toContain("Corolla");

  const builtAt = () => statSync(join(cwd, "build/quick/worker/index_bg.wasm")).mtimeMs;
  const before = builtAt();
  appendFileSync(join(cwd, "docs/errors.md"), "\r\nA *new* line.\r\n");
  const page = async () => (await send(`http://localhost:${port}/docs/errors`)).text;
  await expect.poll(page, { interval: 500, timeout: 120_000 }).toContain("<p>A <em>new</em> line.</p>");
  expect(builtAt()).toBe(before);
});

test("an install from git builds the package", async () => {
  const cwd = await freshClone(scratchFolder());
  // npm builds under a new path each time.
  mkdirSync(join(cwd, ".cargo"));
  writeFileSync(join(cwd, ".cargo/config.toml"), "profile.quick.package.rails-sandbox.opt-level = 0\n");
  const identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"];
  for (const args of [["init"], ["add", "."], ["commit", "-m", "Copy"]])
    await succeed("git", [...identity, ...args], { cwd });
  await expectToRunWithoutRust(`git+file://${cwd}`);
});
