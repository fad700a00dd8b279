// From Rust to each host's wasm: build/worker/ for Cloudflare, and build/engine/ for the package.
import { copyFileSync, mkdirSync } from "node:fs";
import { createRequire } from "node:module";
import { join, resolve } from "node:path";
import { build } from "esbuild";
import { root, run, say } from "./shell.mjs";
import { ensureToolchain, ensureWorkerBuild, WASM } from "./toolchain.mjs";

/** @param {boolean} isQuick */
export async function buildWorker(isQuick) {
  ensureToolchain();
  ensureWorkerBuild();
  say("Building the Worker (1 to 4 minutes the first time)");
  const profile = isQuick ? ["--profile", "quick", "--no-opt"] : ["--release"];
  run("worker-build", [...profile, "--out-dir", "build/bindings", "--", "--locked"], {
    env: {
      ...process.env,
      // With these it downloads nothing.
      WASM_BINDGEN_BIN: "wasm-bindgen",
      WASM_OPT_BIN: join(root, "node_modules/.bin/wasm-opt"),
      ESBUILD_BIN: createRequire(import.meta.url).resolve("esbuild/bin/esbuild"),
    },
  });
  mkdirSync(join(root, "build/worker"), { recursive: true });
  copyFileSync(join(root, "build/bindings/index_bg.wasm"), join(root, "build/worker/index_bg.wasm"));
  await build({
    absWorkingDir: root,
    entryPoints: ["src/platform/cloudflare/entry.js"],
    outfile: "build/worker/index.js",
    bundle: true,
    format: "esm",
    alias: { "#worker": "./build/bindings/index.js" },
    external: ["cloudflare:*", "./index_bg.wasm"],
  });
}

/** @param {boolean} isQuick */
export function buildEngine(isQuick) {
  ensureToolchain();
  say("Building the engine (1 to 4 minutes the first time)");
  const profile = isQuick ? "quick" : "engine";
  // Cargo skips link-time optimization for a crate that is also an rlib, so this names the one type.
  const crate = ["--lib", "--crate-type", "cdylib", "--no-default-features", "--features", "embedded"];
  const linking = ["-Clink-arg=--export=__stack_pointer"];
  run("cargo", ["rustc", "--locked", ...crate, "--profile", profile, "--target", WASM, "--", ...linking]);

  const compiled = resolve(root, process.env.CARGO_TARGET_DIR ?? "target", WASM, profile, "rails_sandbox.wasm");
  const flags = ["--target", "web", "--no-typescript", "--omit-default-module-path", "--out-name", "index"];
  const stripping = isQuick ? [] : ["--remove-name-section", "--remove-producers-section"];
  run("wasm-bindgen", [compiled, ...flags, ...stripping, "--out-dir", "build/engine"]);
}
