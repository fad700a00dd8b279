// npm runs this before it packs or publishes, and when it installs the package from git. All of those need the build.
import { existsSync, realpathSync } from "node:fs";
import { join } from "node:path";
import { markNpmPackagesInstalled } from "./lib/packages.mjs";
import { root, run } from "./lib/shell.mjs";

// It also runs after a plain install in a clone, which should not set off minutes of compiling.
const { npm_command = "", npm_config_local_prefix = root } = process.env;
const isInstallInClone = !["pack", "publish", "link"].includes(npm_command) && realpathSync(npm_config_local_prefix) === realpathSync(root);

if (!isInstallInClone) run(process.execPath, ["scripts/build.mjs"]);
else if (existsSync(join(root, "node_modules/wrangler"))) markNpmPackagesInstalled();
