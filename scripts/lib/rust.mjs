// Finds a Rust that can build for wasm, or says how to get one. It never replaces the user's own.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { DEBIAN_RUSTC, useDebianRust } from "./debian-rust.mjs";
import { fail, isOnPath, outputOf, putFirstOnPath, root, say, succeeds } from "./shell.mjs";

export const WASM = "wasm32-unknown-unknown";
const OLDEST_MINOR = Number(readFileSync(join(root, "Cargo.toml"), "utf8").match(/^rust-version = "1\.(\d+)/m)?.[1]);
const NEEDED = `Rust 1.${OLDEST_MINOR} or later`;

/** @param {string} rustc @returns {string | undefined} such as "1.91.0" */
const versionOf = (rustc) => outputOf(rustc, ["--version"])?.match(/^rustc (\S+)/)?.[1];

/** @param {string} rustc */
const isRecent = (rustc) => Number(versionOf(rustc)?.split(".")[1]) >= OLDEST_MINOR;

/** @param {string} rustc */
function buildsWasm(rustc) {
  const libraries = outputOf(rustc, ["--print", "target-libdir", "--target", WASM]) ?? "";
  return isRecent(rustc) && existsSync(libraries) && readdirSync(libraries).some((name) => name.startsWith("libstd-"));
}

/** @returns {never} */
function askForUpdate() {
  const version = versionOf("rustc");
  return fail(
    `This needs ${NEEDED}, and ${version ? `yours is ${version}` : "rustup has no toolchain chosen"}. ` +
      "Run this, then try again:\n\n  rustup update\n\n" +
      "If that is not enough, your default is a fixed version or none. Choose one with: rustup default stable",
  );
}

/** Afterwards `cargo` can build for wasm in this process's children. */
export function ensureRust() {
  // A shell that was open while rustup was installed doesn't have it on its PATH yet.
  if (!isOnPath("rustc")) putFirstOnPath(join(process.env.CARGO_HOME ?? join(homedir(), ".cargo"), "bin"));
  if (buildsWasm("rustc")) return;
  const hasRustup = isOnPath("rustup");
  if (hasRustup && !isRecent("rustc")) askForUpdate();
  if (hasRustup && !buildsWasm(DEBIAN_RUSTC)) {
    say("Adding the wasm target with rustup (about 10 seconds)");
    if (succeeds("rustup", ["target", "add", WASM], { timeout: 180_000 }) && buildsWasm("rustc")) return;
  }
  if (useDebianRust({ target: WASM, isRecent, buildsWasm })) return;
  fail(
    hasRustup
      ? `Your Rust lacks the wasm target, and rustup could not add it. Try again once this works:\n\n  rustup target add ${WASM}\n`
      : `This needs ${NEEDED} with the target ${WASM}. Install rustup from https://rustup.rs, then try again.`,
  );
}
