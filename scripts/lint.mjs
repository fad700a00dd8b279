// `npm run lint`: formatting, Clippy for both targets, the JavaScript linter and the type checker.
import { C_COMPILER } from "./lib/needs.mjs";
import { useNode } from "./lib/node.mjs";
import { ensureNpmPackages } from "./lib/packages.mjs";
import { ensureRust, WASM } from "./lib/rust.mjs";
import { outputOf, run, runAlongside } from "./lib/shell.mjs";
import { buildTypes } from "./lib/steps.mjs";
import { ensureSystemHas } from "./lib/system.mjs";
import { TOOLS_MANIFEST } from "./lib/tools.mjs";

ensureSystemHas([C_COMPILER]);
ensureRust();
await ensureNpmPackages(["checks", "library"]);
await useNode();
if (!outputOf("cargo", ["clippy", "--version"]) || !outputOf("cargo", ["fmt", "--version"])) {
  run("rustup", ["component", "add", "clippy", "rustfmt"]);
}
for (const manifest of ["Cargo.toml", "fuzz/Cargo.toml", TOOLS_MANIFEST])
  run("cargo", ["fmt", "--check", "--manifest-path", manifest]);
run("cargo", ["clippy", "--locked", "--all-targets", "--", "-D", "warnings"]);
run("cargo", ["clippy", "--locked", "--all-targets", "--all-features", "--target", WASM, "--", "-D", "warnings"]);
run("cargo", [
  "clippy",
  "--locked",
  "--manifest-path",
  TOOLS_MANIFEST,
  "--target-dir",
  "target/tools",
  "--",
  "-D",
  "warnings",
]);
// The set-up would take the newest version of a package that the lock file lacks.
run("npm", ["ls", "--package-lock-only", "--workspaces", "--include-workspace-root"], {
  stdio: ["ignore", "ignore", 2],
});
await buildTypes();
run("oxlint", ["--deny-warnings"]);
run("prettier", ["--check", "--cache", "**/*.{js,mjs,cjs,ts,tsx,mts,cts}"]);
await Promise.all(
  [".", "src/platform/cloudflare", "web", "js", "bench/workers", "examples/vitest"].map((project) => {
    const remembering = ["--incremental", "--tsBuildInfoFile", `build/tsc/${project}/tsbuildinfo`];
    return runAlongside("tsc", ["--strict", "--noEmit", ...remembering, "--project", project]);
  }),
);
