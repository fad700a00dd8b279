// From js/ to dist/: the command line, the library and its types.
import { copyFileSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { build } from "esbuild";
import openapiTypes, { astToString } from "openapi-typescript";
import { writeEntryFiles } from "./entry-files.mjs";
import { root, run } from "./shell.mjs";

const BINDINGS = join(root, "build/engine/index.js");
const WASM = join(root, "build/engine/index_bg.wasm");
const ASSETS = join(root, "build/assets.js");

const NODE_ENTRIES = { index: "js/index.ts", client: "js/browser.ts", engine: "js/engine/node.ts" };

/** @type {import("esbuild").BuildOptions} */
const COMMONJS = { format: "cjs", splitting: false, outExtension: { ".js": ".cjs" } };

/** @type {import("esbuild").Plugin} */
const builtFiles = {
  name: "built-files",
  setup(plugin) {
    plugin.onResolve({ filter: /^#bindings$/ }, () => ({ path: BINDINGS }));
    plugin.onResolve({ filter: /^#assets$/ }, () => ({ path: ASSETS }));
    plugin.onResolve({ filter: /^\.\/libraries\.js$/ }, () => ({ path: "./compare-libraries.js", external: true }));
  },
};

/** @param {Record<string, string>} entryPoints @param {import("esbuild").BuildOptions} [options] */
function bundle(entryPoints, options) {
  return build({
    absWorkingDir: root,
    entryPoints,
    outdir: "dist",
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "node",
    target: "node20",
    packages: "external",
    plugins: [builtFiles],
    ...options,
  });
}

/** As dependencies they would add 2 MB to every install. Their licences go along. */
async function bundleCompareLibraries() {
  const { metafile } = await bundle(
    { "compare-libraries": "js/compare/libraries.ts" },
    { packages: "bundle", platform: "browser", minify: true, metafile: true, plugins: [] },
  );
  const inputs = Object.keys(metafile?.inputs ?? {});
  const folders = new Set(inputs.flatMap((input) => input.match(/.*node_modules\/[^/]+/) ?? []));
  const licences = [...folders].map((it) => `${basename(it)}\n\n${readFileSync(join(root, it, "LICENSE"), "utf8")}`);
  writeFileSync(join(root, "dist/compare-libraries.LICENSE.txt"), licences.join("\n\n"));
}

/**
 * Where the wire takes a string or a number, the document says "string", for languages without unions.
 * @param {string} _key @param {any} value
 */
function withBothTypes(_key, value) {
  const other = value?.["x-also-accepts"];
  return other ? { ...value, type: [value.type, other].flat() } : value;
}

/**
 * Code that sends only `{url}` gets only that back, so its `job.images[0].url` must go on compiling.
 * @param {string} types
 */
const withReadableImageUrl = (types) => types.replace(/\bJobImage: string /, "JobImage: (string & { url: never }) ");

export async function buildLibrary() {
  const document = JSON.parse(readFileSync(join(root, "openapi.json"), "utf8"), withBothTypes);
  const types = await openapiTypes(document, { defaultNonNullable: false, silent: true });
  mkdirSync(join(root, "js/generated"), { recursive: true });
  writeFileSync(join(root, "js/generated/openapi.ts"), withReadableImageUrl(astToString(types)));
  rmSync(join(root, "dist"), { recursive: true, force: true });
  run("tsc", ["--project", "js", "--noCheck"]);
  writeEntryFiles();
  // The lint needs only the types, and may run before any Rust is built.
  if (!existsSync(WASM)) return;

  await bundle({ ...NODE_ENTRIES, "engine-browser": "js/engine/browser.ts" });
  await bundle(NODE_ENTRIES, { ...COMMONJS, inject: ["js/commonjs-globals.ts"] });
  // Each of these is split by itself, into few files, since every file adds to the start-up time.
  await bundle({ cli: "js/cli/main.ts" });
  await bundle({ thread: "js/engine/thread.ts" });
  await bundleCompareLibraries();
  // As CommonJS, the pages' assets can wait until the engine asks for one.
  await bundle({ assets: ASSETS }, COMMONJS);
  copyFileSync(WASM, join(root, "dist/engine.wasm"));
}
