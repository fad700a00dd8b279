// Compiles the programs of scripts/tools, once for each machine.
import { copyFileSync, existsSync, mkdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { cache, digestOf, fail, putFirstOnPath, root, runAlongside, say } from "./shell.mjs";

export const TOOLS_MANIFEST = "scripts/tools/Cargo.toml";
const LOCK = "scripts/tools/Cargo.lock";
const HOME = join(cache, `tools-${digestOf([LOCK, "scripts/tools/bind_wasm.rs"]).slice(0, 12)}`);

/** What Cargo must be told to build each. */
const FLAGS = {
  "bind-wasm": [],
  "wasm-bindgen-test-runner": ["--package", "wasm-bindgen-cli", "--features", "tools/test-runner"],
};

/** @typedef {keyof typeof FLAGS} Tool */

/** @param {string} lock */
const versionIn = (lock) =>
  readFileSync(join(root, lock), "utf8").match(/name = "wasm-bindgen-shared"\r?\nversion = "(.+)"/)?.[1];

function checkVersion() {
  const wanted = versionIn("Cargo.lock");
  if (versionIn(LOCK) === wanted) return;
  fail(
    `Cargo.lock has wasm-bindgen ${wanted}, whose programs must be of the same version. ` +
      `Set that in ${TOOLS_MANIFEST}, then run:\n\n  cargo update --manifest-path ${TOOLS_MANIFEST} --workspace\n`,
  );
}

/** @param {Tool[]} tools */
async function install(tools) {
  say(`Building ${tools.join(" and ")}, once for this machine (about 1 minute)`);
  // In the clone, so that two clones can set up at once, and a build that was interrupted goes on.
  const folder = join(root, "build/tools");
  const what = ["--package", "tools", ...tools.flatMap((tool) => [...FLAGS[tool], "--bin", tool])];
  const args = ["build", "--quiet", "--locked", "--manifest-path", TOOLS_MANIFEST, ...what, "--target-dir", folder];
  // The project's own crate compiles last and partly on one core, so it should start while there is work for the others.
  await runAlongside("cargo", args, { givesWay: true });
  mkdirSync(HOME, { recursive: true });
  for (const tool of tools) {
    const partial = join(HOME, `${tool}.${process.pid}`);
    copyFileSync(join(folder, "debug", tool), partial);
    renameSync(partial, join(HOME, tool));
  }
  rmSync(folder, { recursive: true });
}

/** Afterwards the tools are on the PATH of this process's children. @param {Tool[]} tools */
export async function ensureTools(tools) {
  checkVersion();
  const missing = [...new Set(tools)].filter((tool) => !existsSync(join(HOME, tool)));
  if (missing.length > 0) await install(missing);
  putFirstOnPath(HOME);
}
