// `npm run test:install`: the tests that clone the project and build it again. Arguments go to Vitest.
import { ensureNpmPackages, ensurePrograms } from "./lib/packages.mjs";
import { run } from "./lib/shell.mjs";

ensureNpmPackages();
ensurePrograms(["curl", "git", "jq"]);
run("vitest", ["run", "--project", "install", ...process.argv.slice(2)], { stdio: "inherit" });
