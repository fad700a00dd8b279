// Builds the Worker into build/ and the package into dist/, each part only if what goes into it has changed.
import { existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ensureNpmPackages } from "./lib/packages.mjs";
import { digestOf, root, stampIs } from "./lib/shell.mjs";

const profile = process.env.QUICK_BUILD ? "quick" : "release";
const TOOLS = ["package-lock.json", "scripts"];
const RUST = ["Cargo.toml", "Cargo.lock", "build.rs", "openapi.json", "src", "seed", "docs"];

/** @param {string} name @param {string} output @param {string[]} inputs @param {() => Promise<void>} make */
async function step(name, output, inputs, make) {
  const stamp = join(root, `build/.${name}`);
  const digest = `${digestOf([...TOOLS, ...inputs])} ${profile}`;
  if (existsSync(join(root, output)) && stampIs(stamp, digest)) return;
  rmSync(stamp, { force: true });
  await make();
  writeFileSync(stamp, digest);
}

ensureNpmPackages();
mkdirSync(join(root, "build"), { recursive: true });
// These modules need the npm packages, so they can't be imported before those are there.
await step("library", "dist/cli.js", ["openapi.json", "js"], async () => (await import("./lib/library.mjs")).buildLibrary());
if (!process.argv.includes("--library-only")) {
  await step("wasm", "build/index.wasm", RUST, async () => (await import("./lib/worker.mjs")).buildWasm(profile));
  await step("script", "build/index.js", [...RUST, "js", "web", "console"], async () => (await import("./lib/worker.mjs")).buildScript());
}
