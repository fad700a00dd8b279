// `npm start` and `npm run deploy`: set up, build, then hand all arguments to wrangler.
import { join } from "node:path";
import { ensureNpmPackages } from "./lib/packages.mjs";
import { handOver, root, run } from "./lib/shell.mjs";

// Optimizing takes minutes, and under `wrangler dev` nobody could tell the difference.
if (process.argv[2] === "dev") process.env.QUICK_BUILD ??= "1";
ensureNpmPackages();
// wrangler would build too, but it holds back the messages that say how long the set-up takes.
run(process.execPath, ["scripts/build.mjs", "--worker-only"]);
handOver(join(root, "node_modules/.bin/wrangler"), process.argv.slice(2));
