import { readFileSync } from "node:fs";
import { join } from "node:path";
import { launch, root } from "./processes.js";

export const readPage = (path) => readFileSync(join(root, path), "utf8");

export function codeBlocks(markdown, language) {
  const blocks = markdown.matchAll(/^```(\S*)\n([\s\S]*?)^```$/gm);
  return [...blocks].filter((block) => block[1] === language).map((block) => block[2]);
}

/** zsh is interactive, as on a Mac. Only then does it read `#` as a word and `!` as history. */
const SHELLS = { bash: ["-s"], zsh: ["-fis", "+Z", "+m", "+o", "promptsp", "+o", "promptcr"] };

/** Pastes `lines` into a shell. */
export function paste(shell, lines, { env = process.env, ...options } = {}) {
  const prompts = { PS1: "", PS2: "" };
  const { child, finished } = launch(shell, SHELLS[shell], { ...options, env: { ...env, ...prompts }, stdio: "pipe" });
  child.stdin.end(`{\n${lines}\n} </dev/null\n`);
  return finished;
}

/** Runs a page's `bash` blocks in one shell, as a reader would. The output of each block is kept apart. */
export async function runShellExamples(markdown, { shell = "bash", ...options } = {}) {
  const script = codeBlocks(markdown, "bash").join("printf '\\036'\n");
  const result = await paste(shell, `set -euo pipefail\n${script}`, options);
  return { ...result, outputs: result.stdout.split("\u001e") };
}
