// The tarball as npm installs it, loaded in each way that a user's tools would load it.
import { copyFileSync, lstatSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { beforeAll, expect, onTestFinished, test } from "vitest";
import { readPage, runShellExamples } from "../wire/support/pages.js";
import { launch, run, scratchFolder } from "../wire/support/processes.js";
import { install, nodeVersions, pack, succeed, tool } from "./support/project.js";

let tarball, cwd, installLog;

beforeAll(async () => {
  const packed = await pack();
  tarball = packed.tarball;
  ({ cwd, installLog } = await install(packed, "npm"));
  return packed.remove;
});

function installedFiles() {
  const paths = readdirSync(join(cwd, "node_modules"), { recursive: true });
  return paths.map((path) => join(cwd, "node_modules", path)).filter((path) => lstatSync(path).isFile());
}

// Only the optimized build ships. `.ci/run` tests that one.
test.skipIf(process.env.QUICK_BUILD === "1")("it installs in under 8 MB, of which the engine takes under 4", () => {
  expect(lstatSync(tarball).size).toBeLessThan(2_000_000);
  expect(lstatSync(join(cwd, "node_modules/rails-sandbox/dist/engine.wasm")).size).toBeLessThan(4_000_000);
  expect(installedFiles().reduce((sum, file) => sum + lstatSync(file).size, 0)).toBeLessThan(8_000_000);
});

test("it installs with no script, no native binary and one copy of the engine and of the manual", () => {
  const files = installedFiles();
  const contents = files.map((file) => readFileSync(file));
  const startingWith = (magic) => files.filter((_, index) => magic.test(contents[index].toString("hex", 0, 4)));

  expect(files.filter((_, index) => contents[index].includes("# API reference"))).toEqual([
    join(cwd, "node_modules/rails-sandbox/dist/assets.js"),
  ]);
  expect(startingWith(/^(7f454c46|cffaedfe|cafebabe|4d5a)/), "ELF, Mach-O or PE").toEqual([]);
  expect(
    startingWith(/^0061736d/).filter((file) => !file.includes("sqlite")),
    "wasm",
  ).toHaveLength(1);
  expect(files.filter((path) => path.includes("workerd"))).toEqual([]);
  expect(readFileSync(join(cwd, "package-lock.json"), "utf8")).not.toContain("hasInstallScript");
  expect(installLog).not.toMatch(/prepare|script/i);
});

test("the quickstart reaches its reconciled invoice with nothing on PATH but Node", async () => {
  mkdirSync(join(cwd, "bin"));
  symlinkSync(process.execPath, join(cwd, "bin/node"));
  const options = { cwd, env: { PATH: join(cwd, "bin") } };
  const command = join(cwd, "node_modules/.bin/rails-sandbox");
  const server = launch(command, ["serve", "--port", "0"], options);
  onTestFinished(() => server.stop());
  const [, port] = await server.printed(/ready at \S+:(\d+)/);

  const page = readPage("docs/quickstart.md").replaceAll("localhost:8787", `localhost:${port}`);
  const { code, stderr, outputs } = await runShellExamples(page);
  expect(code, stderr).toBe(0);
  expect(JSON.parse(outputs.at(-1))).toEqual({
    status: "reconciled",
    total: "1099.00",
    tax: "143.35",
    currency_code: "NZD",
  });
  expect((await succeed(command, ["demo"], options)).stdout).toContain("reconciled: 1099.00 NZD");
});

const SCRIPTS = nodeVersions().flatMap((version) =>
  ["import.mjs", "require.cjs"].map((file) => ({ ...version, file })),
);

test.concurrent.for(SCRIPTS)("$file runs on Node $major", async ({ node, file }) => {
  // Before 20.19, Node can't require an ES module.
  const flag = "--no-experimental-require-module";
  const flags = (await succeed(node, ["--help"])).stdout.includes("require-module") ? [flag] : [];
  expect((await succeed(node, [...flags, file], { cwd })).output).toBe("passed\n");
});

test.concurrent.for(["node", "jsdom"])("Jest needs no configuration in its %s environment", async (environment) => {
  const { stdout } = await succeed(tool("jest"), ["--json", `--env=${environment}`, "jest.spec"], { cwd });
  expect(JSON.parse(stdout).numPassedTests).toBe(4);
});

test.concurrent.for(["node", "jsdom", "happy-dom"])(
  "Vitest needs no configuration in its %s environment",
  async (environment) => {
    const args = ["run", "--globals", "--reporter=json", `--environment=${environment}`, "vitest.spec"];
    expect(JSON.parse((await succeed(tool("vitest"), args, { cwd })).stdout).numPassedTests).toBe(4);
  },
);

test.concurrent.for([
  ["node10", "commonjs", ["typed.ts"]],
  ["node16", "node16", ["typed.mts", "typed.cts"]],
  ["bundler", "esnext", ["typed.ts"]],
])("tsc finds the types under %s resolution", async ([resolution, module, files]) => {
  for (const file of files.filter((name) => name !== "typed.ts")) copyFileSync(join(cwd, "typed.ts"), join(cwd, file));
  const flags = ["--strict", "--noEmit", "--skipDefaultLibCheck", "--module", module, "--moduleResolution", resolution];
  await succeed(tool("tsc"), [...flags, ...files], { cwd });
});

test.concurrent("publint has no objection", () => succeed(tool("publint"), ["run", tarball, "--strict"]));

test.concurrent("Are the Types Wrong has no objection", () => succeed(tool("attw"), [tarball]));

test.for([
  ["rails-sandbox", { platform: "browser" }],
  ["rails-sandbox/client", { platform: "browser" }],
  ["rails-sandbox/client", { platform: "neutral" }],
])("a bundler gets the client alone from %s with %o", async ([entry, options]) => {
  for (const contents of [`export * from "${entry}"`, `module.exports = require("${entry}")`]) {
    const stdin = { contents, resolveDir: cwd };
    const bundle = await build({ ...options, stdin, bundle: true, write: false, format: "iife", globalName: "all" });
    const names = Object.keys(new Function(`${bundle.outputFiles[0].text}; return all`)());
    expect(bundle.warnings).toEqual([]);
    expect(names).toContain("createClient");
    expect(names).not.toContain("startSandbox");
    expect(bundle.outputFiles[0].text.length).toBeLessThan(20_000);
  }
});

test.for(["esm", "cjs"])(
  "bundled for Node as %s, it finds its installed files or names the setting",
  async (format) => {
    const contents = `import { createSandbox } from "rails-sandbox/engine";
    import { startSandbox } from "rails-sandbox";
    for (const start of [createSandbox, startSandbox]) start().then(async (sandbox) => {
      const page = await (sandbox.fetch ?? fetch)(sandbox.url + "/docs/quickstart");
      console.log(page.status);
      await sandbox.stop();
    }, (error) => console.log(error.message));`;
    const name = format === "esm" ? "server.mjs" : "server.cjs";
    const [near, far] = [join(cwd, "bundled", name), join(scratchFolder(), name)];
    await build({ stdin: { contents, resolveDir: cwd }, bundle: true, platform: "node", format, outfile: near });
    expect((await succeed("node", [near])).output).toBe("200\n200\n");
    copyFileSync(near, far);
    expect((await run("node", [far])).stdout).toMatch(
      /^(Can't find .* --external:rails-sandbox.*serverExternalPackages.*\n){2}$/,
    );
  },
);
