// Puts results into docs/performance.md.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "../scripts/lib/shell.mjs";

/** @typedef {string[][]} Table the first row is the heading */
/** @typedef {{ tables: Record<string, Table>, chart?: string }} Result each table under its section's title */

const PAGE = join(root, "docs/performance.md");

/** @param {Table} table @returns {string} */
export function markdown([heading, ...rows]) {
  const line = (/** @type {string[]} */ cells) => `| ${cells.join(" | ")} |\n`;
  return [line(heading), `|${"---|".repeat(heading.length)}\n`, ...rows.map(line)].join("");
}

/** Replaces the table of each section that it has one for. @param {Result} result */
export function writePage({ tables, chart }) {
  const sections = readFileSync(PAGE, "utf8").split(/^(?=## )/m);
  const TABLE = /(^\|.*\n)+/m;
  for (const [title, table] of Object.entries(tables)) {
    const index = sections.findIndex((section) => section.startsWith(`## ${title}\n`) && TABLE.test(section));
    if (index < 0) throw new Error(`docs/performance.md has no table under "## ${title}"`);
    sections[index] = sections[index].replace(TABLE, () => markdown(table));
  }
  writeFileSync(PAGE, sections.join(""));
  if (chart) writeFileSync(join(root, "docs/images/performance.svg"), chart);
}
