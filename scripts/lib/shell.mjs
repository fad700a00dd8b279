// Running other programs. The set-up scripts use Node's own modules only, since they run before any package is installed.
import { spawn, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { accessSync, constants, existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { getPriority, homedir, setPriority } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("../..", import.meta.url));

/** Tools are kept outside the clone, so that a second clone installs nothing. */
export const cache =
  process.env.RAILS_SANDBOX_CACHE ?? join(process.env.XDG_CACHE_HOME ?? join(homedir(), ".cache"), "rails-sandbox");

/** @typedef {import("node:child_process").SpawnSyncOptions} Options */

/** @param {string} message */
export function say(message) {
  console.error(`[rails-sandbox] ${message}`);
}

/** @param {string} message @returns {never} */
export function fail(message) {
  say(message);
  process.exit(1);
}

// Every script loads this file before it does anything.
if (process.platform === "win32") {
  fail(
    "Rails Sandbox can't be built on Windows itself. Clone it in WSL, and run `npm pack` there.\n" +
      "The tarball that this makes needs only Node, and is the same for Windows, macOS and Linux.",
  );
}

/**
 * Runs a command with its output on stderr, which leaves stdout to `npm pack --json` and the like.
 * @param {string} command @param {string[]} args @param {Options} [options] @returns {boolean}
 */
export function succeeds(command, args, options = {}) {
  return spawnSync(command, args, { cwd: root, stdio: ["ignore", 2, 2], ...options }).status === 0;
}

/** @param {string} command @param {string[]} args @param {Options} [options] */
export function run(command, args, options = {}) {
  if (!succeeds(command, args, options)) fail(`This command failed: ${command} ${args.join(" ")}`);
}

/** @type {Set<import("node:child_process").ChildProcess>} */
const underWay = new Set();
process.on("exit", () => underWay.forEach((child) => child.kill()));

/**
 * Like `run`, but other work goes on meanwhile. If this process ends first, so does the command.
 * With `givesWay`, the command gets the processor time that the other work leaves.
 * @param {string} command @param {string[]} args
 * @param {import("node:child_process").SpawnOptions & { givesWay?: boolean }} [options]
 */
export async function runAlongside(command, args, { givesWay, ...options } = {}) {
  const child = spawn(command, args, { cwd: root, stdio: ["ignore", 2, 2], ...options });
  if (givesWay && child.pid) setPriority(child.pid, Math.max(getPriority(), 10));
  underWay.add(child);
  const code = await new Promise((settle) => child.on("exit", settle).on("error", settle));
  underWay.delete(child);
  if (code !== 0) fail(`This command failed: ${command} ${args.join(" ")}`);
}

/** @param {string} command @param {string[]} args @returns {string | undefined} nothing if it fails */
export function outputOf(command, args) {
  const result = spawnSync(command, args, { cwd: root, encoding: "utf8" });
  return result.status === 0 ? result.stdout.trim() : undefined;
}

/**
 * Runs a long-lived command in our place: it gets our signals, and we take its exit code.
 * @param {string} command @param {string[]} args
 */
export function handOver(command, args) {
  const child = spawn(command, args, { cwd: root, stdio: "inherit" });
  for (const signal of /** @type {const} */ (["SIGINT", "SIGTERM", "SIGHUP"])) {
    process.on(signal, () => child.kill(signal));
  }
  child.on("error", (error) => fail(`${command} did not start: ${error.message}`));
  child.on("exit", (code) => process.exit(code ?? 1));
}

/** @param {string} file */
function isProgram(file) {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

/** @param {string} program a name to look for on PATH, or a path @returns {string | undefined} */
export function pathOf(program) {
  const folders = program.includes("/") ? ["."] : (process.env.PATH ?? "").split(delimiter);
  return folders.map((folder) => resolve(folder, program)).find(isProgram);
}

/** @param {string} program */
export const isOnPath = (program) => pathOf(program) !== undefined;

/** @param {string} directory */
export function putFirstOnPath(directory) {
  process.env.PATH = `${directory}${delimiter}${process.env.PATH ?? ""}`;
}

/**
 * A digest of the names and contents of files and folders, given relative to the project. What the build generates is left out.
 * @param {string[]} paths @returns {string}
 */
export function digestOf(paths) {
  const hash = createHash("sha256");
  /** @param {string} path */
  const add = (path) => {
    const full = join(root, path);
    if (!statSync(full).isDirectory()) hash.update(path).update(readFileSync(full));
    else for (const name of readdirSync(full).toSorted()) if (name !== "generated") add(`${path}/${name}`);
  };
  paths.forEach(add);
  return hash.digest("hex");
}

/** @param {string} stamp a file @param {string} digest @returns {boolean} */
export function stampIs(stamp, digest) {
  return existsSync(stamp) && readFileSync(stamp, "utf8") === digest;
}
