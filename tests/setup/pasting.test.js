// What a reader pastes must mean the same in zsh, the shell of macOS, as in bash.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { codeBlocks, paste, readPage } from "../wire/support/pages.js";
import { root, scratchFolder } from "../wire/support/processes.js";

const docs = readdirSync(join(root, "docs")).filter((name) => name.endsWith(".md"));
const PAGES = ["README.md", "CONTRIBUTING.md", "examples/README.md", ...docs.map((name) => `docs/${name}`)];

/** Commands that no other test runs as a block. A `text` block may be output instead. */
const unrunBlocks = (page) =>
  ["sh", "text"]
    .flatMap((language) => codeBlocks(page.replaceAll(/^ +```/gm, "```"), language))
    .filter((block) => /^\s*(npm|npx|pip|openapi-\S+) /.test(block));

/** No program is on the PATH, so each command only prints its words. */
async function wordsIn(shell, lines) {
  const handlers = ["handle", "handler"].map((name) => `command_not_found_${name}() { printf '[%s]' "$@"; }`);
  return (await paste(shell, ["PATH=/nowhere", ...handlers, lines].join("\n"), { cwd: scratchFolder() })).stdout;
}

test("no block for a shell has a comment", () => {
  const blocks = PAGES.map(readPage).flatMap((page) => [...codeBlocks(page, "bash"), ...unrunBlocks(page)]);
  expect(blocks.length).toBeGreaterThan(100);
  expect(blocks.flatMap((block) => block.match(/^(.*\s)?#.*/gm) ?? [])).toEqual([]);
});

test("each command gets the same words in both shells", async () => {
  const lines = PAGES.map(readPage).flatMap(unrunBlocks).join("");
  const inBash = await wordsIn("bash", lines);
  expect(inBash).toMatch(/^\[npm\]\[start\]\[npm\]\[test\]/);
  expect(await wordsIn("zsh", lines)).toBe(inBash);
});

test.for(["npm start # serves", "npx rails-sandbox drill --only error/*"])(
  "the shells differ over %s",
  async (line) => {
    expect(await wordsIn("zsh", line)).not.toBe(await wordsIn("bash", line));
  },
);
