// `npm test`: the rules on the host, then inside wasm, then the wire on both hosts. Arguments go to Vitest.
import { ensureJdk, ensureNpmPackages, ensurePrograms, ensurePythonPackages } from "./lib/packages.mjs";
import { run } from "./lib/shell.mjs";
import { ensureToolchain, WASM } from "./lib/toolchain.mjs";

const filters = process.argv.slice(2);

ensureNpmPackages();
ensureToolchain();
ensurePrograms(["curl", "jq", "openssl"]);
if (!process.env.CHROMIUM) ensurePrograms(["chromium"]);
ensureJdk();
ensurePythonPackages();
run("node", ["scripts/build.mjs"]);
if (filters.length === 0) {
  run("cargo", ["test", "--locked"], { stdio: "inherit" });
  run("cargo", ["test", "--locked", "--target", WASM, "--no-default-features", "--test", "wasm"], { stdio: "inherit" });
}
run("vitest", ["run", ...filters], { stdio: "inherit" });
if (filters.length === 0) {
  run("node", ["dist/cli.js", "exec", "--", "pytest", "-q", "examples/pytest"], { stdio: "inherit" });
}
