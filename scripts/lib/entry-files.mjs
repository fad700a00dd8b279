// The small files in dist/ that lead each kind of tool from `exports` in package.json to the right bundle and types.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "./shell.mjs";

const ENTRIES = [
  { name: "index", forBrowser: "client.js", types: "index.js" },
  { name: "client", forBrowser: "client.js", types: "browser.js" },
  { name: "engine", forBrowser: "engine-browser.js", types: "engine/node.js" },
];

/** @param {string} name @param {string} forBrowser */
const chooser = (name, forBrowser) => `\
// Jest's jsdom asks for the same conditions as a browser's bundler. Only in Node does a module have a file name.
// The other name for \`require\` keeps a bundler from following it.
const { filename, require: requireInNode } = module;
module.exports = filename ? requireInNode.call(module, "./${name}.cjs") : require("./${forBrowser}");
`;

/** @param {string} file @param {string} text */
const write = (file, text) => writeFileSync(join(root, "dist", file), text);

export function writeEntryFiles() {
  // An ES module may import CommonJS types but not the other way round, so one copy serves both.
  // `require` is led straight to it, since Turbopack takes a .d.cts file for code and refuses it.
  write("types/package.json", '{ "type": "commonjs" }\n');
  for (const { name, forBrowser, types } of ENTRIES) {
    write(`${name}-chooser.cjs`, chooser(name, forBrowser));
    write(`${name}.d.ts`, `export * from "./types/${types}";\n`);
  }
}
