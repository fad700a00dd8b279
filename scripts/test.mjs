// `npm test`: the rules on the host, then inside wasm, then the wire on workerd. Arguments go to Vitest.
import { ensureNpmPackages, ensurePrograms, ensurePythonPackages } from "./lib/packages.mjs";
import { run } from "./lib/shell.mjs";
import { ensureToolchain, WASM } from "./lib/toolchain.mjs";

const filters = process.argv.slice(2);

ensureNpmPackages();
ensureToolchain();
ensurePrograms(["curl", "jq"]);
if (!process.env.CHROMIUM) ensurePrograms(["chromium"]);
ensurePythonPackages();
run("node", ["scripts/build.mjs"]);
if (filters.length === 0) {
  run("cargo", ["test", "--locked"], { stdio: "inherit" });
  run("cargo", ["test", "--locked", "--target", WASM, "--no-default-features", "--test", "wasm"], { stdio: "inherit" });
}
run("vitest", ["run", ...filters], { stdio: "inherit" });
if (filters.length === 0) {
  run("pytest", ["-q", "examples/pytest"], { stdio: "inherit", env: { ...process.env, RAILS_SANDBOX_COMMAND: "node dist/cli.js" } });
}
