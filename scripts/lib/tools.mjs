// Compiles wasm-bindgen and worker-build, once for each machine. scripts/tools/Cargo.toml says which versions.
import { copyFileSync, existsSync, mkdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { C_COMPILER, FOR_WORKER_BUILD } from "./needs.mjs";
import { cache, digestOf, fail, putFirstOnPath, root, runAlongside, say } from "./shell.mjs";

const MANIFEST = "scripts/tools/Cargo.toml";
const LOCK = "scripts/tools/Cargo.lock";
const HOME = join(cache, `tools-${digestOf([LOCK]).slice(0, 12)}`);

/**
 * @typedef {object} Tool
 * @property {string} crate
 * @property {string[]} programs
 * @property {string} library the tool must be of the very version that the project's Cargo.lock has for this
 * @property {string[]} flags for Cargo
 * @property {import("./system.mjs").Need[]} needs
 */

/** @type {Tool} */
export const WASM_BINDGEN = {
  crate: "wasm-bindgen-cli",
  programs: ["wasm-bindgen", "wasm-bindgen-test-runner"],
  library: "wasm-bindgen",
  flags: [],
  needs: [],
};

/** @type {Tool} */
export const WORKER_BUILD = {
  crate: "worker-build",
  programs: ["worker-build"],
  library: "worker",
  flags: ["--features", "tools/worker-build"],
  needs: FOR_WORKER_BUILD,
};

/** @param {string} lock @param {string} crate */
const lockedVersion = (lock, crate) =>
  readFileSync(join(root, lock), "utf8").match(new RegExp(`name = "${crate}"\\r?\\nversion = "(.+)"`))?.[1];

/** @param {Tool} tool */
function checkVersion({ crate, library }) {
  const wanted = lockedVersion("Cargo.lock", library);
  if (lockedVersion(LOCK, crate) === wanted) return;
  fail(
    `Cargo.lock has ${library} ${wanted}, which needs the same version of ${crate}. ` +
      `Set that in ${MANIFEST}, then run:\n\n  cargo update --manifest-path ${MANIFEST} ${crate}\n`,
  );
}

/** @param {Tool} tool */
const isMissing = (tool) => !tool.programs.every((program) => existsSync(join(HOME, program)));

/** What building with these tools needs from the system. @param {Tool[]} tools */
export const needsOf = (tools) => [C_COMPILER, ...tools.filter(isMissing).flatMap((tool) => tool.needs)];

/** @param {Tool[]} tools */
async function install(tools) {
  say(`Building ${tools.map(({ crate }) => crate).join(" and ")}, once for this machine (1 to 3 minutes)`);
  // In the clone, so that two clones can set up at once, and a build that was interrupted goes on.
  const folder = join(root, "build/tools");
  const programs = tools.flatMap((tool) => tool.programs);
  // Naming `tools` too makes Cargo use the features that its manifest chose.
  const packages = ["--package", "tools", ...tools.flatMap(({ crate, flags }) => ["--package", crate, ...flags])];
  const what = ["--manifest-path", MANIFEST, ...packages, ...programs.flatMap((program) => ["--bin", program])];
  // The project's own crate compiles last and mostly on one core, so it should start while there is work for the others.
  await runAlongside("cargo", ["build", "--quiet", "--locked", ...what, "--target-dir", folder], { givesWay: true });
  mkdirSync(HOME, { recursive: true });
  for (const program of programs) {
    const partial = join(HOME, `${program}.${process.pid}`);
    copyFileSync(join(folder, "debug", program), partial);
    renameSync(partial, join(HOME, program));
  }
  rmSync(folder, { recursive: true });
}

/** Afterwards the tools are on the PATH of this process's children. @param {Tool[]} tools */
export async function ensureTools(tools) {
  tools.forEach(checkVersion);
  const missing = tools.filter(isMissing);
  if (missing.length > 0) await install(missing);
  putFirstOnPath(HOME);
}
