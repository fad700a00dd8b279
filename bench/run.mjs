// `npm run bench`: prints the tables of docs/performance.md, which also explains the arguments.
import { spawnSync } from "node:child_process";
import { cpus, totalmem, type } from "node:os";
import { ensureNpmPackages, installSystemPackage } from "../scripts/lib/packages.mjs";
import { fail, outputOf, run, say } from "../scripts/lib/shell.mjs";
import { againstFloor, againstStubs } from "./compare.mjs";
import { footprint } from "./footprint.mjs";
import { inProcess } from "./in-process.mjs";
import { markdown, writePage } from "./page.mjs";
import { CONNECTIONS, PLAN } from "./plan.mjs";
import { rows } from "./rows.mjs";
import { PEER_PACKAGES } from "./servers.mjs";
import { slowCalls } from "./slow-calls.mjs";

/** `engine` comes last, since it leaves a large heap in this process. */
const PARTS = { stubs: againstStubs, footprint, floor: againstFloor, rows, slow: slowCalls, engine: inProcess };
const FLAGS = ["--write", "--quick", "--no-build"];

const given = process.argv.slice(2);
const named = given.filter((argument) => !FLAGS.includes(argument));
if (!named.every((name) => Object.hasOwn(PARTS, name))) {
  fail(`The parts are ${Object.keys(PARTS).join(", ")}, and the flags ${FLAGS.join(", ")}.`);
}
if (process.env.QUICK_BUILD) fail("QUICK_BUILD is set, and would measure an unoptimized build.");

/** @returns {import("./page.mjs").Result} */
function method() {
  const table = [
    ["what", "in this run"],
    ["machine", `${cpus().length} × ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GiB, ${type()}`],
    ["runtimes", `Node ${process.versions.node}, ${outputOf("workerd", ["--version"])}`],
    ["stubs", PEER_PACKAGES.map((name) => `\`${name}\``).join(", ")],
    ["rounds", `${PLAN.rounds}, and ${PLAN.memoryRounds} for memory`],
    ["load", `${CONNECTIONS} connections, ${PLAN.roundSeconds} s a round after ${PLAN.warmUpSeconds} s of warm-up`],
  ];
  return { tables: { Method: table } };
}

/** @param {import("./page.mjs").Result} result */
function printed(result) {
  for (const [title, table] of Object.entries(result.tables)) console.log(`## ${title}\n\n${markdown(table)}`);
  return result;
}

ensureNpmPackages();
for (const [program, name] of Object.entries({ wrk: "wrk", java: "default-jre-headless", ps: "procps" })) {
  if (spawnSync(program, ["--version"]).error) installSystemPackage(name, `The benchmark needs ${program}`);
}
if (!given.includes("--no-build")) run("node", ["scripts/build.mjs"]);

const results = named.length === 0 ? [printed(method())] : [];
for (const [name, measure] of Object.entries(PARTS)) {
  if (named.length > 0 && !named.includes(name)) continue;
  say(`Measuring ${name}`);
  results.push(printed(await measure()));
}
// The docs are compiled in, so a page that changed midway would make `npm pack` build again.
if (given.includes("--write")) results.forEach(writePage);
