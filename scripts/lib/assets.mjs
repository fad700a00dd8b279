// Gathers the files that are fixed at build time into build/assets.js, from which both hosts hand them to the core.
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { build } from "esbuild";
import { htmlFiles } from "./manual.mjs";
import { fail, root } from "./shell.mjs";

const CONTENTS = "docs/contents.json";
const SEARCH_TITLES = "docs/search-titles.json";

/** An editor, or git on Windows, may add a byte-order mark or carriage returns. @param {string} path */
const read = (path) => new TextDecoder().decode(readFileSync(join(root, path))).replaceAll(/\r\n?/g, "\n");

/** @param {string} folder @param {string} ending */
const filesIn = (folder, ending) =>
  readdirSync(join(root, folder))
    .filter((name) => name.endsWith(ending))
    .map((name) => `${folder}/${name}`)
    .toSorted();

/** @param {string} path @returns {unknown} */
function readJson(path) {
  try {
    return JSON.parse(read(path));
  } catch (error) {
    return fail(`${path} can't be read: ${/** @type {Error} */ (error).message}`);
  }
}

/** @returns {import("./manual.mjs").Page[]} */
function readPages() {
  const namesByGroup = /** @type {Record<string, string[]>} */ (readJson(CONTENTS));
  return Object.entries(namesByGroup).flatMap(([group, names]) =>
    names.map((name) => {
      const path = `docs/${name}.md`;
      if (!existsSync(join(root, path))) fail(`${CONTENTS} lists "${name}", but there is no ${path}.`);
      return { name, group, source: read(path) };
    }),
  );
}

/** @returns {Promise<string[][]>} the name and the text of each script, style and icon that a browser loads */
async function bundleWeb() {
  const { outputFiles } = await build({
    absWorkingDir: join(root, "web"),
    entryPoints: ["docs/docs.ts", "docs/docs.css", "icon.svg", "console/console.tsx", "console/console.html"],
    loader: { ".svg": "copy", ".html": "copy" },
    entryNames: "[name]",
    outdir: "assets",
    write: false,
    bundle: true,
    minify: true,
    format: "esm",
  });
  return outputFiles.map((file) => [`assets/${basename(file.path)}`, file.text]);
}

export async function buildAssets() {
  const pages = readPages();
  const copied = [CONTENTS, ...filesIn("docs/images", ".svg")];
  const assets = Object.fromEntries([
    ...copied.map((path) => [path, read(path)]),
    // Their indentation would add a quarter of a megabyte to the package.
    ...["openapi.json", SEARCH_TITLES, ...filesIn("generated", ".json")].map((path) => [
      path,
      JSON.stringify(readJson(path)),
    ]),
    ...pages.map(({ name, source }) => [`docs/${name}.md`, source]),
    ...Object.entries(htmlFiles(pages, read("web/docs/layout.html"))),
    ...(await bundleWeb()),
  ]);
  // js/engine/node-runtime.ts reads this as JSON.
  writeFileSync(join(root, "build/assets.js"), `export default ${JSON.stringify(assets)}\n`);
}
