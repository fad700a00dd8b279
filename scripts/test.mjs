// `npm test`: the rules on the host and inside wasm, then the wire on both hosts. Arguments go to Vitest.
import { findBrowser } from "./lib/browser.mjs";
import { BROWSER, C_COMPILER, JDK, program } from "./lib/needs.mjs";
import { fetchNode, useNode } from "./lib/node.mjs";
import { ALL_GROUPS, ensurePythonPackages, pythonNeeds } from "./lib/packages.mjs";
import { ensureRust, WASM } from "./lib/rust.mjs";
import { fail, run, runAlongside } from "./lib/shell.mjs";
import { build, wantsQuickBuild } from "./lib/steps.mjs";
import { ensureSystemHas } from "./lib/system.mjs";

const filters = process.argv.slice(2);
const isQuick = wantsQuickBuild(true);
// A test of the package's size needs to know.
process.env.QUICK_BUILD = isQuick ? "1" : "0";

if (process.env.CHROMIUM && !findBrowser()) {
  fail(`CHROMIUM is "${process.env.CHROMIUM}", which does not run. Set it to the path of a browser's program.`);
}
// All at once, so that a user who has to install them hears of them once.
const programs = ["curl", "jq", "openssl", "git", "zsh"].map(program);
ensureSystemHas([C_COMPILER, ...programs, BROWSER, JDK, ...pythonNeeds()]);
ensureRust();
await Promise.all([
  build({ isQuick, groups: ALL_GROUPS, tools: filters.length === 0 ? ["wasm-bindgen-test-runner"] : [] }),
  fetchNode(),
  ensurePythonPackages(),
  filters.length === 0 && runAlongside("cargo", ["test", "--locked", "--quiet", "--no-run"]),
]);
await useNode();

if (filters.length === 0) {
  process.env.CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUNNER = "wasm-bindgen-test-runner";
  // The quick build has compiled most dependencies already, and so few tests don't repay optimizing the core.
  const profile = ["--profile", "quick", "--config", "profile.quick.package.rails-sandbox.opt-level=0"];
  const inWasm = ["--target", WASM, "--no-default-features", "--test", "wasm"];
  await Promise.all(
    [[], [...profile, ...inWasm]].map((flags) =>
      runAlongside("cargo", ["test", "--locked", ...flags], { stdio: "inherit" }),
    ),
  );
}
run("vitest", ["run", ...filters], { stdio: "inherit" });
if (filters.length === 0) {
  run("node", ["dist/cli.js", "exec", "--", "pytest", "-q", "examples/pytest"], { stdio: "inherit" });
}
