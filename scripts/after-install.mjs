// npm runs this after an install in this project's own folder: in a clone, or in the copy made for an install from git.
// It is `postprepare` because npm asks whoever installs the tarball to approve a `prepare` script.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { markNpmPackagesInstalled } from "./lib/packages.mjs";
import { root, run } from "./lib/shell.mjs";

// npm sets this variable for an install from git, which it then packs without running `prepack`.
const { _PACOTE_NO_PREPARE_: installingFromGit, ...env } = process.env;

if (existsSync(join(root, "node_modules/wrangler"))) markNpmPackagesInstalled();
// A plain install in a clone should not set off minutes of compiling.
if (installingFromGit) run(process.execPath, ["scripts/build.mjs", "--package-only"], { env });
