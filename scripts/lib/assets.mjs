// Bundles what browsers load. The Worker holds these files as strings.
import { basename } from "node:path";
import { build } from "esbuild";
import { root } from "./shell.mjs";

/** @returns {Promise<Record<string, string>>} the text of each file, by name */
export async function buildAssets() {
  const { outputFiles } = await build({
    absWorkingDir: root,
    entryPoints: ["web/docs.ts", "web/docs.css", "web/icon.svg", "console/console.tsx", "console/console.html"],
    loader: { ".svg": "copy", ".html": "copy" },
    entryNames: "[name]",
    outdir: "assets",
    write: false,
    bundle: true,
    minify: true,
    format: "esm",
  });
  return Object.fromEntries(outputFiles.map((file) => [basename(file.path), file.text]));
}
