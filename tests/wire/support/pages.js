import { readFileSync } from "node:fs";
import { join } from "node:path";
import { root, run } from "./processes.js";

export const readPage = (path) => readFileSync(join(root, path), "utf8");

export function codeBlocks(markdown, language) {
  const blocks = markdown.matchAll(/^```(\S*)\n([\s\S]*?)^```$/gm);
  return [...blocks].filter((block) => block[1] === language).map((block) => block[2]);
}

/** Runs a page's `bash` blocks in one shell, as a reader would. The output of each block is kept apart. */
export async function runShellExamples(markdown, options) {
  const script = codeBlocks(markdown, "bash").join("printf '\\036'\n");
  const result = await run("bash", ["-euo", "pipefail", "-c", script], options);
  return { ...result, outputs: result.stdout.split("\u001e") };
}
