// Installs the npm and Python packages that the build and the tests use.
import { existsSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { cache, digestOf, fail, outputOf, putFirstOnPath, root, run, say, stampIs } from "./shell.mjs";

const NPM_STAMP = join(root, "node_modules/.installed");

export function markNpmPackagesInstalled() {
  writeFileSync(NPM_STAMP, digestOf(["package-lock.json"]));
}

export function ensureNpmPackages() {
  if (!stampIs(NPM_STAMP, digestOf(["package-lock.json"]))) {
    say("Installing npm packages (about 30 seconds)");
    run("npm", ["ci", "--include=dev", "--no-dry-run", "--no-global", "--loglevel=error"]);
    markNpmPackagesInstalled();
  }
  // This holds Node 22, which wrangler needs.
  putFirstOnPath(join(root, "node_modules/.bin"));
}

/** @returns {string} */
function findPython() {
  const usable = () => outputOf("python3", ["-c", "import sys, ensurepip; assert sys.version_info >= (3, 10)"]) === "";
  if (!usable()) installSystemPackage("python3-venv", "The tests need Python 3.10 or later");
  return usable() ? "python3" : fail("The tests need Python 3.10 or later as python3");
}

/** @param {string[]} programs each comes in the Debian package of the same name */
export function ensurePrograms(programs) {
  const isMissing = (/** @type {string} */ name) => !outputOf(name, [name === "openssl" ? "version" : "--version"]);
  for (const name of programs.filter(isMissing)) {
    installSystemPackage(name, `The tests need ${name}`);
  }
}

/** openapi-generator runs on Java, and the tests compile what it writes. */
export function ensureJdk() {
  if (!outputOf("javac", ["--version"]))
    installSystemPackage("default-jdk-headless", "The tests need a JDK, 11 or later");
}

/** @param {string} name a Debian package @param {string} reason */
export function installSystemPackage(name, reason) {
  if (!outputOf("apt-get", ["--version"]))
    fail(`${reason}. Install ${name} with your package manager, then try again.`);
  if (process.getuid?.() !== 0) fail(`${reason}. Run this, then try again:\n\n  sudo apt-get install ${name}\n`);
  say(`Installing ${name} (about 1 minute)`);
  run("apt-get", ["update"]);
  run("apt-get", ["install", "-y", "--no-install-recommends", name], {
    env: { ...process.env, DEBIAN_FRONTEND: "noninteractive" },
  });
}

/** Afterwards `python` is an environment with the packages of tests/requirements.txt. */
export function ensurePythonPackages() {
  const home = join(cache, `python-${digestOf(["tests/requirements.txt"]).slice(0, 12)}`);
  if (!existsSync(join(home, ".installed"))) {
    const python = findPython();
    say("Installing the Python packages that the tests use (about 1 minute)");
    rmSync(home, { recursive: true, force: true });
    run(python, ["-m", "venv", home]);
    run(join(home, "bin/pip"), ["install", "--quiet", "-r", "tests/requirements.txt"]);
    writeFileSync(join(home, ".installed"), "");
  }
  putFirstOnPath(join(home, "bin"));
}
