// From Rust to each host's wasm and its JavaScript bindings.
import { copyFileSync, mkdirSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { WASM } from "./rust.mjs";
import { root, runAlongside, say } from "./shell.mjs";

/** What Rust's wasm target uses. */
const WASM_FEATURES = [
  "bulk-memory",
  "multivalue",
  "mutable-globals",
  "nontrapping-float-to-int",
  "reference-types",
  "sign-ext",
];

/**
 * @typedef {object} Host
 * @property {string} name
 * @property {string[]} compiling flags for `cargo rustc`
 * @property {NodeJS.ProcessEnv} [variables] for it too
 * @property {(isQuick: boolean) => string[]} binding flags for bind-wasm
 * @property {string[]} optimizing flags for wasm-opt
 */

/** It keeps its functions' names, for a panic's stack in Cloudflare's logs. @type {Host} */
export const WORKER = {
  name: "Worker",
  compiling: [],
  // The `worker` crate expects this of its build.
  variables: { WASM_BINDGEN_USE_JS_SYS: "1" },
  binding: () => ["--recover"],
  optimizing: ["--debuginfo", "--enable-exception-handling"],
};

/** @type {Host} */
export const ENGINE = {
  name: "engine",
  compiling: ["--no-default-features", "--features", "embedded", "--", "-Clink-arg=--export=__stack_pointer"],
  binding: (isQuick) => (isQuick ? [] : ["--strip"]),
  optimizing: [],
};

/** @param {Host} host @param {boolean} isQuick @param {string} folder */
export async function compile({ name, compiling, variables }, isQuick, folder) {
  say(`Building the ${name} (1 to 3 minutes the first time)`);
  const profile = isQuick ? "quick" : "release";
  // Cargo skips link-time optimization for a crate that is also an rlib, so this names the one type.
  const crate = ["--lib", "--crate-type", "cdylib", "--profile", profile, "--target", WASM];
  await runAlongside("cargo", ["rustc", "--locked", ...crate, ...compiling], { env: { ...process.env, ...variables } });

  // Cargo writes both hosts to the same file.
  const compiled = resolve(root, process.env.CARGO_TARGET_DIR ?? "target", WASM, profile, "rails_sandbox.wasm");
  rmSync(join(root, folder), { recursive: true, force: true });
  mkdirSync(join(root, folder), { recursive: true });
  copyFileSync(compiled, join(root, folder, "compiled.wasm"));
}

/** @param {Host} host @param {boolean} isQuick @param {string} folder */
export async function bind({ binding, optimizing }, isQuick, folder) {
  await runAlongside("bind-wasm", [`${folder}/compiled.wasm`, folder, ...binding(isQuick)]);
  rmSync(join(root, folder, "compiled.wasm"));
  if (isQuick) return;
  const [module, features] = [`${folder}/index_bg.wasm`, WASM_FEATURES.map((name) => `--enable-${name}`)];
  await runAlongside("wasm-opt", [module, "-O2", ...features, ...optimizing, "-o", module]);
}
