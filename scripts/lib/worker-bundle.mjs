// Joins the Worker's bindings, its entry and the assets into build/worker/, which wrangler.toml names.
import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { root } from "./shell.mjs";

/** @param {string} bindings the folder that wasm-bindgen wrote */
export async function bundleWorker(bindings) {
  await build({
    absWorkingDir: root,
    entryPoints: ["src/platform/cloudflare/entry.js"],
    outfile: "build/worker/index.js",
    bundle: true,
    format: "esm",
    alias: { "#bindings": `./${bindings}/index.js`, "#assets": "./build/assets.js" },
    external: ["cloudflare:*", "./index_bg.wasm"],
  });
  copyFileSync(join(root, bindings, "index_bg.wasm"), join(root, "build/worker/index_bg.wasm"));
}
