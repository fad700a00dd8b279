// From Rust to the two modules that workerd runs: build/index.js and build/index.wasm.
import { copyFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { build } from "esbuild";
import { buildAssets } from "./assets.mjs";
import { root, run, say } from "./shell.mjs";
import { ensureToolchain, WASM } from "./toolchain.mjs";

const bound = join(root, "build/bindings");

/** @param {"release" | "quick"} profile */
export function buildWasm(profile) {
  ensureToolchain();
  say("Building the Worker (3 to 6 minutes the first time)");
  // Cargo skips link-time optimization for a crate that is also an rlib, so the type is not in Cargo.toml.
  run("cargo", ["rustc", "--locked", "--lib", "--crate-type", "cdylib", "--profile", profile, "--target", WASM]);

  const compiled = resolve(root, process.env.CARGO_TARGET_DIR ?? "target", WASM, profile);
  const flags = ["--target", "web", "--no-typescript", "--omit-default-module-path", "--out-name", "index"];
  const stripping = profile === "release" ? ["--remove-name-section", "--remove-producers-section"] : [];
  run("wasm-bindgen", [join(compiled, "rails_sandbox.wasm"), ...flags, ...stripping, "--out-dir", bound]);
  copyFileSync(join(bound, "index_bg.wasm"), join(root, "build/index.wasm"));
}

export async function buildScript() {
  await build({
    absWorkingDir: root,
    entryPoints: ["src/platform/entry.js"],
    outfile: "build/index.js",
    bundle: true,
    minify: true,
    format: "esm",
    external: ["cloudflare:*"],
    plugins: [
      {
        name: "generated",
        setup({ onResolve, onLoad }) {
          onResolve({ filter: /^#assets$/ }, ({ path }) => ({ path, namespace: "assets" }));
          onLoad({ filter: /^/, namespace: "assets" }, async () => ({ contents: JSON.stringify(await buildAssets()), loader: "json" }));
          onResolve({ filter: /^#bindings$/ }, () => ({ path: join(bound, "index.js") }));
          onResolve({ filter: /^#platform\// }, ({ path }) => ({ path: join(root, "src", path.slice(1)) }));
          onResolve({ filter: /^#wasm$/ }, () => ({ path: "./index.wasm", external: true }));
        },
      },
    ],
  });
}
