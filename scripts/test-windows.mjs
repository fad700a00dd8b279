// `npm run test:windows`: the packed tarball on Windows' own Node, under Wine.
import { existsSync, mkdtempSync, openSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { MICROMAMBA, WINE } from "./lib/needs.mjs";
import { cache, fail, outputOf, root, run, say, succeeds } from "./lib/shell.mjs";
import { build, wantsQuickBuild } from "./lib/steps.mjs";
import { ensureSystemHas } from "./lib/system.mjs";

const NODE = join(cache, "windows-node-20");
const PREFIX = join(cache, "wine");

/** Wine's drive Z is the whole file system. @param {string} path */
const inWine = (path) => `Z:${path}`;

ensureSystemHas([WINE, ...(existsSync(NODE) ? [] : [MICROMAMBA])]);
if (!existsSync(NODE)) {
  say("Fetching Node for Windows, once for this machine");
  const partial = `${NODE}.${process.pid}`;
  const what = ["--platform", "win-64", "--channel", "conda-forge", "--no-deps", "nodejs=20"];
  run("micromamba", ["create", "--quiet", "--yes", "--prefix", partial, ...what]);
  renameSync(partial, NODE);
}
await build({ isQuick: wantsQuickBuild(true), worker: false });

const project = mkdtempSync(join(tmpdir(), "rails-sandbox-windows-"));
const env = { ...process.env, WINEPREFIX: PREFIX, WINEDEBUG: "-all", WINEPATH: inWine(NODE).replaceAll("/", "\\") };
process.on("exit", () => {
  // This ends the processes of our own prefix, and no other.
  succeeds("wineserver", ["--kill"], { env });
  rmSync(project, { recursive: true, force: true });
});
const tarball = outputOf("npm", ["pack", "--ignore-scripts", "--silent", "--pack-destination", project]);
writeFileSync(join(project, "package.json"), "{}");
run("npm", ["install", "--prefer-offline", "--loglevel=error", `./${tarball}`], { cwd: project });
run("wine", ["winecfg", "-v", "win10"], { env });

// Under Wine, Node can write to a file but not to a pipe.
const log = join(project, "log.txt");
const file = openSync(log, "a");
const program = [join(NODE, "node.exe"), "--test-reporter=spec", inWine(join(root, "tests/platforms/package.test.js"))];
say("Testing under Wine (about 1 minute)");
const hasPassed = succeeds("wine", [...program, inWine(project)], {
  env: { ...env, NODE_OPTIONS: `--require "${inWine(join(root, "tests/platforms/wine.cjs"))}"` },
  stdio: ["ignore", file, file],
});
console.log(readFileSync(log, "utf8"));
if (!hasPassed) fail("The tests under Wine failed.");
