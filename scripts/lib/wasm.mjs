// From Rust to each host's wasm and its JavaScript bindings.
import { copyFileSync, mkdirSync } from "node:fs";
import { createRequire } from "node:module";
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

/** @param {boolean} isQuick */
const workerProfile = (isQuick) => (isQuick ? ["--profile", "quick"] : ["--release"]);

/** What worker-build would run first. By itself, it need not wait for that tool. @param {boolean} isQuick */
export async function compileWorker(isQuick) {
  say("Building the Worker (2 to 4 minutes the first time)");
  await runAlongside("cargo", ["build", "--locked", "--lib", ...workerProfile(isQuick), "--target", WASM], {
    env: { ...process.env, WASM_BINDGEN_USE_JS_SYS: "1" },
  });
}

/** @param {boolean} isQuick @param {string} folder */
export async function bindWorker(isQuick, folder) {
  const flags = [...workerProfile(isQuick), ...(isQuick ? ["--no-opt"] : []), "--out-dir", folder];
  await runAlongside("worker-build", [...flags, "--", "--locked"], {
    env: {
      ...process.env,
      // With these it downloads nothing.
      WASM_BINDGEN_BIN: "wasm-bindgen",
      WASM_OPT_BIN: join(root, "node_modules/.bin/wasm-opt"),
      ESBUILD_BIN: createRequire(import.meta.url).resolve("esbuild/bin/esbuild"),
    },
  });
}

/** @param {boolean} isQuick @param {string} folder */
export async function compileEngine(isQuick, folder) {
  say("Building the engine (1 to 3 minutes the first time)");
  const profile = isQuick ? "quick" : "release";
  // Cargo skips link-time optimization for a crate that is also an rlib, so this names the one type.
  const crate = ["--lib", "--crate-type", "cdylib", "--no-default-features", "--features", "embedded"];
  const linking = ["-Clink-arg=--export=__stack_pointer"];
  await runAlongside("cargo", [
    "rustc",
    "--locked",
    ...crate,
    "--profile",
    profile,
    "--target",
    WASM,
    "--",
    ...linking,
  ]);

  // Cargo writes the Worker to the same file.
  const compiled = resolve(root, process.env.CARGO_TARGET_DIR ?? "target", WASM, profile, "rails_sandbox.wasm");
  mkdirSync(join(root, folder), { recursive: true });
  copyFileSync(compiled, join(root, folder, "compiled.wasm"));
}

/** @param {boolean} isQuick @param {string} folder */
export async function bindEngine(isQuick, folder) {
  const flags = ["--target", "web", "--no-typescript", "--omit-default-module-path", "--out-name", "index"];
  const stripping = isQuick ? [] : ["--remove-name-section", "--remove-producers-section"];
  await runAlongside("wasm-bindgen", [`${folder}/compiled.wasm`, ...flags, ...stripping, "--out-dir", folder]);
  if (isQuick) return;
  const module = `${folder}/index_bg.wasm`;
  await runAlongside("wasm-opt", [module, "-O2", ...WASM_FEATURES.map((name) => `--enable-${name}`), "-o", module]);
}
