// `npm run bench:drill`: drills each variant of bench/shop, or those that are named. docs/drill-reference.md has the method.
import { spawn } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { GO } from "../scripts/lib/needs.mjs";
import { fail, root, run, say } from "../scripts/lib/shell.mjs";
import { build } from "../scripts/lib/steps.mjs";
import { ensureSystemHas } from "../scripts/lib/system.mjs";
import { markdown } from "./page.mjs";

/** @typedef {{ name: string, kind: "bug" | "correct" }} Variant */
/** @typedef {{ cause: string }[]} Causes */
/** @typedef {Variant & { failures: string[], warnings: string[] }} Outcome */

const SHOP = join(root, "bench/shop");
const OUTPUT = join(root, "build/drill");
/** With no variant switched on. A warning that it gets too names no bug. */
const PLAIN = /** @type {Variant} */ ({ name: "plain", kind: "correct" });
/** They tell of the test, and not of the app. */
const VAGUE = ["flaky", "unproved", "unsteady", "unexplained"];
const FLAGS = ["--deep", "--json", "--jobs", "auto", "--patience", "8"];
const COMMANDS = ["--app", "./shop serve", "--check", "./shop check", "--", "./shop", "test"];

/** @param {Variant} variant @returns {Promise<Outcome>} */
async function drill({ name, kind }) {
  say(`Drilling ${name}`);
  const args = [join(root, "dist/cli.js"), "drill", ...FLAGS, ...(kind === "bug" ? ["--bail"] : []), ...COMMANDS];
  const env = { ...process.env, VARIANT: name === PLAIN.name ? "" : name };
  const json = await text(spawn("node", args, { cwd: OUTPUT, env, stdio: ["ignore", "pipe", "ignore"] }).stdout);
  writeFileSync(join(OUTPUT, `${name}.json`), json);
  /** @type {{ causes: Causes, warnings: Causes, clean: { failure?: string } }} */
  const { causes, warnings, clean } = JSON.parse(json);
  if (clean.failure) say(`${name}: ${clean.failure}`);
  return { name, kind, failures: causes.map(({ cause }) => cause), warnings: warnings.map(({ cause }) => cause) };
}

/** @type {Variant[]} */
const all = JSON.parse(readFileSync(join(SHOP, "variants.json"), "utf8"));
const named = process.argv.slice(2);
const unknown = named.find((name) => !all.some((it) => it.name === name));
if (unknown) fail(`bench/shop/variants.json has no variant "${unknown}".`);

ensureSystemHas([GO]);
await build({ isQuick: false, worker: false });
mkdirSync(OUTPUT, { recursive: true });
run("go", ["build", "-o", join(OUTPUT, "shop"), "."], { cwd: SHOP });

const outcomes = [await drill(PLAIN)];
for (const variant of all) if (named.length === 0 || named.includes(variant.name)) outcomes.push(await drill(variant));

/** @param {string[]} causes */
const hasNews = (causes) => causes.some((it) => !VAGUE.includes(it) && !outcomes[0].warnings.includes(it));
const [bugs, correct] = ["bug", "correct"].map((kind) => outcomes.filter((it) => it.kind === kind));
const failed = bugs.filter(({ failures }) => hasNews(failures));
const warned = bugs.filter((it) => !failed.includes(it) && hasNews(it.warnings));
const rows = outcomes.map(({ name, kind, failures, warnings }) => [name, kind, failures.join(), warnings.join()]);
console.log(markdown([["variant", "kind", "failures", "warnings"], ...rows]));
console.log(`Bugs: ${bugs.length}. Failed: ${failed.length}. Only warned of: ${warned.length}.`);
console.log(`Correct: ${correct.length}. Failed: ${correct.filter(({ failures }) => failures.length > 0).length}.`);
