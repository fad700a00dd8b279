// Finds or installs a Rust that can build for wasm, wasm-bindgen and worker-build.
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { cache, fail, outputOf, putFirstOnPath, root, run, say, succeeds } from "./shell.mjs";

export const WASM = "wasm32-unknown-unknown";
const OLDEST_RUST_MINOR = 91;
const DEBIAN_PACKAGES = "rustc-web cargo-web rust-web-src rust-web-clippy rustfmt-web lld-22 rust-web-llvm".split(" ");

/** @param {string} rustc @returns {boolean} */
function isRecent(rustc) {
  return Number(outputOf(rustc, ["--version"])?.match(/^rustc 1\.(\d+)/)?.[1]) >= OLDEST_RUST_MINOR;
}

/** @param {string} rustc @returns {string} */
function wasmLibrariesOf(rustc) {
  return outputOf(rustc, ["--print", "target-libdir", "--target", WASM]) ?? "";
}

/** @param {string} rustc @returns {boolean} */
function buildsWasm(rustc) {
  const libraries = wasmLibrariesOf(rustc);
  return isRecent(rustc) && existsSync(libraries) && readdirSync(libraries).some((name) => name.startsWith("libstd-"));
}

/** @param {string} reason @param {string} command @returns {never} */
function needRoot(reason, command) {
  fail(`${reason} needs root. Run this, then try again:\n\n  ${command}\n`);
}

const isRoot = () => process.getuid?.() === 0;

function installDebianRust() {
  if (!outputOf("apt-get", ["--version"])) {
    fail(
      `Install Rust 1.${OLDEST_RUST_MINOR} or later with the ${WASM} target: rustup update && rustup target add ${WASM}`,
    );
  }
  const install = ["install", "-y", "--no-install-recommends", ...DEBIAN_PACKAGES];
  if (!isRoot()) needRoot("Installing Debian's Rust", `sudo apt-get update && sudo apt-get ${install.join(" ")}`);
  say("Installing Debian's Rust with its sources (about 1 minute)");
  run("apt-get", ["update"]);
  run("apt-get", install, { env: { ...process.env, DEBIAN_FRONTEND: "noninteractive" } });
}

function buildWasmStandardLibrary() {
  say("Building Rust's standard library for wasm (about 1 minute)");
  const crate = mkdtempSync(join(tmpdir(), "wasm-std-"));
  writeFileSync(join(crate, "Cargo.toml"), '[package]\nname = "empty"\nedition = "2021"\n[lib]\npath = "lib.rs"\n');
  writeFileSync(join(crate, "lib.rs"), "");
  const flags = { RUSTC_BOOTSTRAP: "1", RUSTFLAGS: "-Zforce-unstable-if-unmarked -Cembed-bitcode=yes" };
  run("cargo", ["build", "--release", "--target", WASM, "--target-dir", "target", "-Zbuild-std=std,panic_abort,test"], {
    cwd: crate,
    env: { ...process.env, ...flags },
  });
  const built = join(crate, "target", WASM, "release", "deps");
  const staged = join(crate, "lib");
  mkdirSync(staged);
  for (const name of readdirSync(built).filter((file) => /^lib(?!empty-).*\.(rlib|rmeta)$/.test(file))) {
    cpSync(join(built, name), join(staged, name));
  }
  const destination = wasmLibrariesOf("rustc");
  if (!isRoot())
    needRoot("Adding it to the compiler", `sudo mkdir -p ${destination} && sudo cp ${staged}/* ${destination}`);
  cpSync(staged, destination, { recursive: true });
  rmSync(crate, { recursive: true });
}

function ensureWasmTarget() {
  if (buildsWasm("rustc")) return;
  if (!buildsWasm("/usr/bin/rustc") && isRecent("rustc") && outputOf("rustup", ["--version"])) {
    say("Adding the wasm target with rustup (about 10 seconds)");
    if (succeeds("rustup", ["target", "add", WASM], { timeout: 180_000 }) && buildsWasm("rustc")) return;
    say("rustup could not add it, so Debian's Rust takes its place");
  }
  const complete = isRecent("/usr/bin/rustc") && existsSync("/usr/lib/rustlib/src/rust/library");
  if (!complete) installDebianRust();
  putFirstOnPath("/usr/bin");
  if (!buildsWasm("rustc")) buildWasmStandardLibrary();
}

/**
 * A tool must be of the very version that Cargo.lock has for its library.
 * @param {string} tool a crate @param {string} program @param {string} library @param {string[]} flags
 */
function ensureTool(tool, program, library, flags) {
  const locked = new RegExp(`name = "${library}"\\r?\\nversion = "(.+)"`);
  const version = readFileSync(join(root, "Cargo.lock"), "utf8").match(locked)?.[1];
  const home = join(cache, `${tool}-${version}`);
  if (!existsSync(join(home, "bin", program))) {
    say(`Building ${program} ${version}, once for this machine (1 to 2 minutes)`);
    run("cargo", ["install", "--debug", ...flags, "--root", home, `${tool}@${version}`], {
      env: { ...process.env, CARGO_PROFILE_DEV_DEBUG: "0" },
    });
  }
  putFirstOnPath(join(home, "bin"));
}

export function ensureWorkerBuild() {
  ensureTool("worker-build", "worker-build", "worker", ["--locked", "--bin", "worker-build"]);
}

/** Afterwards `cargo` can build and test for wasm in this process's children. */
export function ensureToolchain() {
  ensureWasmTarget();
  ensureTool("wasm-bindgen-cli", "wasm-bindgen", "wasm-bindgen", []);
  process.env.CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUNNER = "wasm-bindgen-test-runner";
}
