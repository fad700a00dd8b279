// `npm run test:install`: the tests that clone the project and build it again. Arguments go to Vitest.
import { program } from "./lib/needs.mjs";
import { useNode } from "./lib/node.mjs";
import { ensureNpmPackages } from "./lib/packages.mjs";
import { run } from "./lib/shell.mjs";
import { ensureSystemHas } from "./lib/system.mjs";

ensureSystemHas(["curl", "git", "jq"].map(program));
await ensureNpmPackages(["checks"]);
await useNode();
run("vitest", ["run", "--project", "install", ...process.argv.slice(2)], { stdio: "inherit" });
