// A user's project, outside the clone, with the packed tarball installed in it.
import { cpSync, existsSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { execFileSync } from "node:child_process";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { expect } from "vitest";
import { root, run } from "../../wire/support/processes.js";

export const tool = (name) => join(root, "node_modules/.bin", name);

/** Returns all that the command printed. */
export async function succeed(command, args, options) {
  const { code, stdout, stderr } = await run(command, args, options);
  expect(code, stdout + stderr).toBe(0);
  return { stdout, output: stdout + stderr };
}

/** One program for each major version from 20 on that PATH offers: the project's 22, and the machine's own. */
export function nodeVersions() {
  const programs = process.env.PATH.split(delimiter).map((folder) => join(folder, "node"));
  const byMajor = new Map();
  for (const program of [...programs.filter(existsSync), process.execPath]) {
    const major = parseInt(execFileSync(program, ["-p", "process.versions.node"], { encoding: "utf8" }));
    if (major >= 20) byMajor.set(major, { major, node: realpathSync(program) });
  }
  return [...byMajor.values()];
}

/** Packs what is built, without building again. */
export async function pack() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "rails-sandbox-package-")));
  const { stdout } = await succeed("npm", ["pack", "--ignore-scripts", "--pack-destination", folder]);
  return {
    folder,
    tarball: join(folder, stdout.trim().split("\n").at(-1)),
    remove: () => rmSync(folder, { recursive: true, force: true }),
  };
}

const INSTALL_ARGUMENTS = {
  npm: ["install", "--prefer-offline", "--no-audit", "--foreground-scripts"],
  pnpm: ["install", "--store-dir=../pnpm-store", "--no-frozen-lockfile", "--config.strict-dep-builds=true"],
  yarn: ["install", "--no-immutable", "--inline-builds"],
};

/** Yarn reads nothing of npm's configuration. */
async function yarnSettings(cwd) {
  const npmSetting = async (name) => (await succeed("npm", ["config", "get", name], { cwd })).stdout.trim();
  const [registry, proxy] = await Promise.all([npmSetting("registry"), npmSetting("https-proxy")]);
  return {
    YARN_NPM_REGISTRY_SERVER: registry,
    YARN_UNSAFE_HTTP_WHITELIST: new URL(registry).hostname,
    YARN_HTTPS_PROXY: proxy === "null" ? (process.env.HTTPS_PROXY ?? process.env.https_proxy) : proxy,
    YARN_NODE_LINKER: "pnp",
    YARN_GLOBAL_FOLDER: join(cwd, "../yarn-cache"),
    YARN_ENABLE_TELEMETRY: "false",
  };
}

/** Copies tests/package/project beside the tarball, and installs there with npm, pnpm or yarn. */
export async function install({ folder, tarball }, manager) {
  const cwd = join(folder, `${manager} project`);
  cpSync(join(root, "tests/package/project"), cwd, { recursive: true });
  const manifest = { private: true, devDependencies: { "rails-sandbox": `file:${tarball}` } };
  writeFileSync(join(cwd, "package.json"), JSON.stringify(manifest));
  const env = { ...process.env, ...(manager === "yarn" && (await yarnSettings(cwd))) };
  const command = manager === "npm" ? "npm" : tool(manager);
  const { output } = await succeed(command, INSTALL_ARGUMENTS[manager], { cwd, env });
  return { cwd, env, installLog: output };
}
