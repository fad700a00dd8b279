// Builds the Worker into build/, unless nothing that goes into it has changed.
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ensureNpmPackages } from "./lib/packages.mjs";
import { digestOf, root, say, stampIs } from "./lib/shell.mjs";

const INPUTS = ["Cargo.toml", "Cargo.lock", "build.rs", "package-lock.json", "openapi.json", "src", "seed", "docs", "web", "scripts"];
const profile = process.env.QUICK_BUILD ? "quick" : "release";
const stamp = join(root, "build/.built");
const digest = `${digestOf(INPUTS)} ${profile}`;

ensureNpmPackages();
if (!stampIs(stamp, digest)) {
  // This needs the npm packages, so it can't be imported before they are there.
  const { buildWorker } = await import("./lib/worker.mjs");
  mkdirSync(join(root, "build"), { recursive: true });
  rmSync(stamp, { force: true });
  await buildWorker(profile);
  writeFileSync(stamp, digest);
  say("Built");
}
