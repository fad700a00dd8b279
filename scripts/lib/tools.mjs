// Compiles wasm-bindgen and worker-build, once for each machine.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { C_COMPILER, FOR_WORKER_BUILD } from "./needs.mjs";
import { cache, putFirstOnPath, root, runAlongside, say } from "./shell.mjs";

/**
 * @typedef {object} Tool
 * @property {string} crate
 * @property {string} program
 * @property {string} library the tool must be of the very version that Cargo.lock has for this
 * @property {string[]} flags for `cargo install`
 * @property {import("./system.mjs").Need[]} needs
 * @property {Record<string, string>} unused the version of each dependency that `program` never calls
 */

/** Its default feature is TLS, for test browsers on other machines. @type {Tool} */
export const WASM_BINDGEN = {
  crate: "wasm-bindgen-cli",
  program: "wasm-bindgen",
  library: "wasm-bindgen",
  flags: ["--no-default-features", "--bin", "wasm-bindgen", "--bin", "wasm-bindgen-test-runner"],
  needs: [],
  unused: {},
};

/** @type {Tool} */
export const WORKER_BUILD = {
  crate: "worker-build",
  program: "worker-build",
  library: "worker",
  flags: ["--locked", "--bin", "worker-build"],
  needs: FOR_WORKER_BUILD,
  unused: { "binary-install": "0.4.1", "worker-codegen": "0.2.0" },
};

/** @param {Tool} tool */
function versionOf({ library }) {
  const locked = new RegExp(`name = "${library}"\\r?\\nversion = "(.+)"`);
  return readFileSync(join(root, "Cargo.lock"), "utf8").match(locked)?.[1];
}

/** @param {Tool} tool */
const homeOf = (tool) => join(cache, `${tool.crate}-${versionOf(tool)}`);

/** @param {Tool} tool */
const isInstalled = (tool) => existsSync(join(homeOf(tool), "bin", tool.program));

/** What building with these tools needs from the system. @param {Tool[]} tools */
export const needsOf = (tools) => [C_COMPILER, ...tools.flatMap((tool) => (isInstalled(tool) ? [] : tool.needs))];

/**
 * Unused dependencies are half of worker-build's compile time, so empty crates stand in for them.
 * @param {Tool} tool @returns {string[]} flags for Cargo
 */
function withoutUnused(tool) {
  return Object.entries(tool.unused).flatMap(([name, version]) => {
    const folder = join(homeOf(tool), "empty", name);
    mkdirSync(join(folder, "src"), { recursive: true });
    writeFileSync(join(folder, "src/lib.rs"), "");
    writeFileSync(
      join(folder, "Cargo.toml"),
      `[package]\nname = "${name}"\nversion = "${version}"\nedition = "2021"\n`,
    );
    return ["--config", `patch.crates-io.${name}.path=${JSON.stringify(folder)}`];
  });
}

/** Afterwards the tool is on the PATH of this process's children. @param {Tool} tool */
export async function ensureTool(tool) {
  if (!isInstalled(tool)) {
    say(`Building ${tool.program} ${versionOf(tool)}, once for this machine (1 to 3 minutes)`);
    const flags = ["--quiet", "--debug", ...tool.flags, ...withoutUnused(tool), "--root", homeOf(tool)];
    // In a folder that it shared with the project's own build, one would wait for the other.
    const { CARGO_TARGET_DIR: _, ...env } = process.env;
    await runAlongside("cargo", ["install", ...flags, `${tool.crate}@${versionOf(tool)}`], {
      env: { ...env, CARGO_PROFILE_DEV_DEBUG: "0", CARGO_PROFILE_DEV_DEBUG_ASSERTIONS: "false" },
    });
  }
  putFirstOnPath(join(homeOf(tool), "bin"));
}
