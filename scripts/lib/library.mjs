// From js/ to dist/: the command line, the library and its types.
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import openapiTypes, { astToString } from "openapi-typescript";
import { root, run } from "./shell.mjs";

export async function buildLibrary() {
  const types = await openapiTypes(pathToFileURL(join(root, "openapi.json")), { defaultNonNullable: false, silent: true });
  mkdirSync(join(root, "js/generated"), { recursive: true });
  writeFileSync(join(root, "js/generated/openapi.ts"), astToString(types));

  rmSync(join(root, "dist"), { recursive: true, force: true });
  const common = /** @type {const} */ ({ absWorkingDir: root, outdir: "dist", bundle: true, format: "esm", platform: "node", target: "node20", packages: "external" });
  // Splitting gives both entry points the same ApiError class.
  await build({ ...common, entryPoints: { index: "js/index.ts", client: "js/browser.ts" }, splitting: true });
  await build({ ...common, entryPoints: { cli: "js/cli/main.ts" } });
  run("tsc", ["--project", "js", "--noCheck"]);
}
