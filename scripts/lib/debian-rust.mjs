// For a Debian machine on which rustup can't get the wasm target: Debian's own Rust, with a standard library built here.
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { cache, fail, outputOf, putFirstOnPath, run, say } from "./shell.mjs";
import { aptCanAdd, ensureSystemHas, isRoot, system } from "./system.mjs";

export const DEBIAN_RUSTC = "/usr/bin/rustc";
const SOURCES = "/usr/lib/rustlib/src/rust/library";
const PACKAGES = "rustc-web cargo-web rust-web-src rust-web-clippy rustfmt-web lld-22 rust-web-llvm";
const PROGRAMS = ["cargo", "cargo-clippy", "cargo-fmt", "clippy-driver", "rustc", "rustdoc", "rustfmt"];

/** All of /usr/bin would also hide the project's own Node. */
function putProgramsFirstOnPath() {
  const links = join(cache, "debian-rust");
  mkdirSync(links, { recursive: true });
  const present = readdirSync(links);
  for (const name of PROGRAMS) if (!present.includes(name)) symlinkSync(join("/usr/bin", name), join(links, name));
  putFirstOnPath(links);
}

/** @param {string} target */
function buildStandardLibrary(target) {
  say("Building Rust's standard library for wasm (about 1 minute)");
  const crate = mkdtempSync(join(tmpdir(), "wasm-std-"));
  writeFileSync(join(crate, "Cargo.toml"), '[package]\nname = "empty"\nedition = "2021"\n[lib]\npath = "lib.rs"\n');
  writeFileSync(join(crate, "lib.rs"), "");
  const flags = { RUSTC_BOOTSTRAP: "1", RUSTFLAGS: "-Zforce-unstable-if-unmarked -Cembed-bitcode=yes" };
  const args = ["build", "--release", "--target", target, "--target-dir", "target", "-Zbuild-std=std,panic_abort,test"];
  run("cargo", args, { cwd: crate, env: { ...process.env, ...flags } });
  const built = join(crate, "target", target, "release", "deps");
  const staged = join(crate, "lib");
  mkdirSync(staged);
  for (const name of readdirSync(built).filter((file) => /^lib(?!empty-).*\.(rlib|rmeta)$/.test(file))) {
    cpSync(join(built, name), join(staged, name));
  }
  const destination = outputOf("rustc", ["--print", "target-libdir", "--target", target]) ?? "";
  if (!isRoot) {
    const command = `sudo mkdir -p ${destination} && sudo cp ${staged}/* ${destination}`;
    fail(`Adding it to the compiler needs root. Run this, then try again:\n\n  ${command}\n`);
  }
  cpSync(staged, destination, { recursive: true });
  rmSync(crate, { recursive: true });
}

/** @typedef {(rustc: string) => boolean} Check */

/**
 * Returns false on another system, and where Debian's packages would take the place of a Rust that is installed.
 * @param {{ target: string, isRecent: Check, buildsWasm: Check }} wanted
 */
export function useDebianRust({ target, isRecent, buildsWasm }) {
  const isInstalled = () => isRecent(DEBIAN_RUSTC) && existsSync(SOURCES);
  if (system !== "debian" || !(isInstalled() || aptCanAdd(PACKAGES.split(" ")))) return false;
  const otherwise = `Or get a recent Rust and the target ${target} with rustup: https://rustup.rs`;
  ensureSystemHas([{ what: "a Rust that builds wasm", isMet: isInstalled, packages: { debian: PACKAGES }, otherwise }]);
  putProgramsFirstOnPath();
  if (!buildsWasm("rustc")) buildStandardLibrary(target);
  return true;
}
