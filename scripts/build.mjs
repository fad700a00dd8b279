// `npm run build`: the Worker and the package, optimized unless QUICK_BUILD is set.
// --worker-only and --package-only build one of them, and --optimized overrules QUICK_BUILD.
import { build, wantsQuickBuild } from "./lib/steps.mjs";

const has = (/** @type {string} */ flag) => process.argv.includes(flag);

await build({
  isQuick: !has("--optimized") && wantsQuickBuild(false),
  worker: !has("--package-only"),
  library: !has("--worker-only"),
});
