// Builds the Worker into build/worker/ and the package into dist/, each part only if what goes into it has changed.
// --worker-only and --package-only build one of them, and --library-only all of the package that needs no Rust.
import { existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ensureNpmPackages } from "./lib/packages.mjs";
import { digestOf, root, stampIs } from "./lib/shell.mjs";

const isQuick = Boolean(process.env.QUICK_BUILD);
const only = process.argv[2]?.replace(/^--(\w+)-only$/, "$1");
const TOOLS = ["package-lock.json", "scripts"];
const RUST = ["Cargo.toml", "Cargo.lock", "build.rs", "openapi.json", "src", "seed", "docs"];
const PAGES = ["js", "web", "console"];

/** @param {string} name @param {string} output @param {string[]} inputs @param {() => Promise<void>} make */
async function step(name, output, inputs, make) {
  const stamp = join(root, `build/.${name}`);
  const digest = `${digestOf([...TOOLS, ...inputs])} ${isQuick}`;
  if (existsSync(join(root, output)) && stampIs(stamp, digest)) return;
  rmSync(stamp, { force: true });
  await make();
  writeFileSync(stamp, digest);
}

ensureNpmPackages();
mkdirSync(join(root, "build"), { recursive: true });
// These modules need the npm packages, so they can't be imported before those are there.
await step("assets", "build/assets.js", PAGES, async () => (await import("./lib/assets.mjs")).buildAssets());
if (!only || only === "worker") {
  await step("worker", "build/worker/index.js", [...RUST, "build/assets.js"], async () =>
    (await import("./lib/wasm.mjs")).buildWorker(isQuick),
  );
}
if (!only || only === "package") {
  await step("engine", "build/engine/index.js", RUST, async () =>
    (await import("./lib/wasm.mjs")).buildEngine(isQuick),
  );
}
if (only !== "worker") {
  const engine = existsSync(join(root, "build/engine")) ? ["build/engine"] : [];
  await step("library", "dist/cli.js", ["openapi.json", "js", "build/assets.js", ...engine], async () =>
    (await import("./lib/library.mjs")).buildLibrary(),
  );
}
