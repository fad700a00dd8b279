// `npm start` and `npm run deploy`: set up, build, then hand all arguments to wrangler.
import { join } from "node:path";
import { fetchNode, runsWrangler, useNode } from "./lib/node.mjs";
import { handOver, root } from "./lib/shell.mjs";
import { build, wantsQuickBuild } from "./lib/steps.mjs";

// Optimizing takes minutes, and under `wrangler dev` nobody could tell the difference.
const isQuick = process.argv[2] === "dev" && wantsQuickBuild(true);
// wrangler builds too, and again after each edit, but it holds back the messages that say how long the set-up takes.
process.env.QUICK_BUILD = isQuick ? "1" : "0";
await Promise.all([build({ isQuick, library: false, groups: ["wrangler"] }), runsWrangler || fetchNode()]);
if (!runsWrangler) await useNode();
handOver(join(root, "node_modules/.bin/wrangler"), process.argv.slice(2));
