// Installs the npm and Python packages that the build and the tests use.
import { existsSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { PYTHON } from "./needs.mjs";
import { cache, digestOf, putFirstOnPath, root, runAlongside, say, stampIs } from "./shell.mjs";

const NPM_STAMP = join(root, "node_modules/.installed");
const PYTHON_HOME = join(
  cache,
  `python-${digestOf(["tests/requirements.txt", "examples/flask/requirements.txt"]).slice(0, 12)}`,
);
const PYTHON_STAMP = join(PYTHON_HOME, ".installed");

export function markNpmPackagesInstalled() {
  writeFileSync(NPM_STAMP, digestOf(["package-lock.json"]));
}

export async function ensureNpmPackages() {
  if (!stampIs(NPM_STAMP, digestOf(["package-lock.json"]))) {
    say("Installing npm packages (about 30 seconds)");
    await runAlongside("npm", ["ci", "--include=dev", "--no-dry-run", "--no-global", "--loglevel=error"]);
    markNpmPackagesInstalled();
  }
  // This holds Node 22, which wrangler needs.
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
