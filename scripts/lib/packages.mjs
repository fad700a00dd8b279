// Installs the npm and Python packages that the build and the tests use.
import { existsSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { PYTHON } from "./needs.mjs";
import { cache, digestOf, putFirstOnPath, root, runAlongside, say, stampIs } from "./shell.mjs";

const PYTHON_HOME = join(
  cache,
  `python-${digestOf(["tests/requirements.txt", "examples/flask/requirements.txt"]).slice(0, 12)}`,
);
const PYTHON_STAMP = join(PYTHON_HOME, ".installed");

/** The folders of scripts/packages. What every build needs is in the project's own package.json. */
export const ALL_GROUPS = /** @type {const} */ (["checks", "library", "optimizer", "wrangler"]);

/** @typedef {typeof ALL_GROUPS[number]} Group */

/** An install from git hands its own settings down to this one. wrangler names Vitest as a peer, which it can do without. */
const INSTALL = "install --no-save --include=dev --no-dry-run --no-global --legacy-peer-deps --loglevel=error";

/** @param {string} name */
const stampOf = (name) => join(root, `node_modules/.installed-${name}`);

/**
 * It only adds, where `npm ci` would first delete what a running `npm start` uses.
 * @param {readonly Group[]} groups
 */
export async function ensureNpmPackages(groups) {
  const digest = digestOf(["package-lock.json"]);
  const missing = ["root", ...groups].filter((name) => !stampIs(stampOf(name), digest));
  if (missing.length > 0) {
    say("Installing npm packages (10 to 40 seconds)");
    const named = groups.flatMap((group) => ["--workspace", `scripts/packages/${group}`]);
    const scope = named.length > 0 ? ["--workspaces", "--include-workspace-root", ...named] : [];
    await runAlongside("npm", [...INSTALL.split(" "), ...scope]);
    for (const name of missing) writeFileSync(stampOf(name), digest);
  }
  putFirstOnPath(join(root, "node_modules/.bin"));
}

/** What `ensurePythonPackages` needs from the system. */
export const pythonNeeds = () => (existsSync(PYTHON_STAMP) ? [] : [PYTHON]);

/** Afterwards `python` is an environment with the packages of tests/requirements.txt. */
export async function ensurePythonPackages() {
  if (!existsSync(PYTHON_STAMP)) {
    say("Installing the Python packages that the tests use (about 1 minute)");
    rmSync(PYTHON_HOME, { recursive: true, force: true });
    await runAlongside("python3", ["-m", "venv", PYTHON_HOME]);
    await runAlongside(join(PYTHON_HOME, "bin/pip"), ["install", "--quiet", "-r", "tests/requirements.txt"]);
    writeFileSync(PYTHON_STAMP, "");
  }
  putFirstOnPath(join(PYTHON_HOME, "bin"));
}
