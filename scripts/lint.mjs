// `npm run lint`: formatting, Clippy for both targets, the JavaScript linter and the type checker.
import { ensureNpmPackages } from "./lib/packages.mjs";
import { outputOf, run } from "./lib/shell.mjs";
import { ensureToolchain, WASM } from "./lib/toolchain.mjs";

ensureNpmPackages();
ensureToolchain();
if (!outputOf("cargo", ["clippy", "--version"]) || !outputOf("cargo", ["fmt", "--version"])) {
  run("rustup", ["component", "add", "clippy", "rustfmt"]);
}
for (const manifest of ["Cargo.toml", "fuzz/Cargo.toml"]) run("cargo", ["fmt", "--check", "--manifest-path", manifest]);
run("cargo", ["clippy", "--locked", "--all-targets", "--", "-D", "warnings"]);
run("cargo", ["clippy", "--locked", "--all-targets", "--all-features", "--target", WASM, "--", "-D", "warnings"]);
run("node", ["scripts/build.mjs", "--library-only"]);
run("oxlint", ["--deny-warnings"]);
run("prettier", ["--check", "**/*.{js,mjs,cjs,ts,tsx,mts,cts}"]);
for (const project of [".", "src/platform/cloudflare", "web", "console", "js", "bench/workers", "examples/vitest"])
  run("tsc", ["--strict", "--noEmit", "--project", project]);
