// Bundles what browsers load. Both hosts import these files as strings, from build/assets.js.
import { writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { build } from "esbuild";
import { root } from "./shell.mjs";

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
  const files = JSON.stringify(outputFiles.map((file) => [basename(file.path), file.text]));
  const module = `const files = new Map(${files});\nexport const asset = (name) => files.get(name);\n`;
  writeFileSync(join(root, "build/assets.js"), module);
}
