// From js/ to dist/: the command line and the library.
import { copyFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { build } from "esbuild";
import { root } from "./shell.mjs";

const NODE_ENTRIES = { index: "js/index.ts", client: "js/browser.ts", engine: "js/engine/node.ts" };

/** @type {import("esbuild").BuildOptions} */
const COMMONJS = { format: "cjs", splitting: false, outExtension: { ".js": ".cjs" } };

/** Keeps the package small. Names and short lines stay, so that a stack trace can still be read. */
const COMPACT = { minifyWhitespace: true, minifySyntax: true, lineLimit: 120 };

/** @param {string} bindings @returns {import("esbuild").Plugin} */
const builtFiles = (bindings) => ({
  name: "built-files",
  setup(plugin) {
    plugin.onResolve({ filter: /^#bindings$/ }, () => ({ path: join(root, bindings, "index.js") }));
    plugin.onResolve({ filter: /^#assets$/ }, () => ({ path: "./assets.js", external: true }));
    plugin.onResolve({ filter: /^\.\/libraries\.js$/ }, ({ resolveDir }) => ({
      path: `./${basename(resolveDir)}-libraries.js`,
      external: true,
    }));
  },
});

/** @param {Record<string, string>} entryPoints @param {import("esbuild").BuildOptions} options */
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
    ...options,
  });
}

/** @param {string} folder */
const licenceIn = (folder) =>
  readFileSync(join(folder, readdirSync(folder).find((name) => name.startsWith("LICENSE")) ?? "LICENSE"), "utf8");

/** As dependencies they would add 2 MB to every install. Their licences go along. @param {string} folder */
async function bundleLibrariesOf(folder) {
  const name = `${basename(folder)}-libraries`;
  const { metafile } = await bundle(
    { [name]: `${folder}/libraries.ts` },
    { packages: "bundle", platform: "browser", minify: true, metafile: true },
  );
  const inputs = Object.keys(metafile?.inputs ?? {});
  const folders = new Set(inputs.flatMap((input) => input.match(/.*node_modules\/[^/]+/) ?? []));
  const licences = [...folders].map((it) => `${basename(it)}\n\n${licenceIn(join(root, it))}`);
  writeFileSync(join(root, `dist/${name}.LICENSE.txt`), licences.join("\n\n"));
}

/** The names of bundles change with their content, so the old ones would pile up. */
function removeBundles() {
  const isBundle = (/** @type {string} */ name) => /\.(c?js|cts)$/.test(name) && !name.endsWith("-chooser.cjs");
  for (const name of readdirSync(join(root, "dist")).filter(isBundle)) rmSync(join(root, "dist", name));
}

/** @param {string} bindings the folder that wasm-bindgen wrote */
export async function bundleLibrary(bindings) {
  const plugins = [builtFiles(bindings)];
  removeBundles();
  await bundle({ ...NODE_ENTRIES, "engine-browser": "js/engine/browser.ts" }, { ...COMPACT, plugins });
  await bundle(NODE_ENTRIES, { ...COMMONJS, ...COMPACT, inject: ["js/commonjs-globals.ts"], plugins });
  // Each of these is split by itself, into few files, since every file adds to the start-up time.
  // The command line prints an error's message and not its stack, so it needs no names.
  await bundle({ cli: "js/cli/main.ts" }, { ...COMPACT, minifyIdentifiers: true, plugins });
  await bundle({ thread: "js/engine/thread.ts" }, { ...COMPACT, plugins });
  await Promise.all(["js/compare", "js/drill/known"].map(bundleLibrariesOf));
  copyFileSync(join(root, "build/assets.js"), join(root, "dist/assets.js"));
  copyFileSync(join(root, bindings, "index_bg.wasm"), join(root, "dist/engine.wasm"));
}
