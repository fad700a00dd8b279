// `npm run bench`: prints the tables of docs/performance.md, which also explains the arguments.
import { cpus, totalmem, type } from "node:os";
import { JDK, program, PS } from "../scripts/lib/needs.mjs";
import { useNode } from "../scripts/lib/node.mjs";
import { ensureNpmPackages } from "../scripts/lib/packages.mjs";
import { fail, outputOf, say } from "../scripts/lib/shell.mjs";
import { build } from "../scripts/lib/steps.mjs";
import { ensureSystemHas } from "../scripts/lib/system.mjs";
import { coldPages } from "./cold-pages.mjs";
import { againstFloor, againstStubs } from "./compare.mjs";
import { footprint } from "./footprint.mjs";
import { growth } from "./growth.mjs";
import { inProcess } from "./in-process.mjs";
import { wasmMemory } from "./memory.mjs";
import { markdown, writePage } from "./page.mjs";
import { CONNECTIONS, PLAN, WITH_RIFT } from "./plan.mjs";
import { rows } from "./rows.mjs";
import { slowCalls } from "./slow-calls.mjs";
import { PEER_PACKAGES, RIFT_CRATE } from "./stubs.mjs";

/** `engine` and `growth` come last, since they leave a large heap in this process. */
const PARTS = {
  stubs: againstStubs,
  footprint,
  memory: wasmMemory,
  floor: againstFloor,
  rows,
  slow: slowCalls,
  pages: coldPages,
  engine: inProcess,
  growth,
};
const FLAGS = ["--write", "--quick", "--no-build", "--rift"];

const given = process.argv.slice(2);
const named = given.filter((argument) => !FLAGS.includes(argument));
if (!named.every((name) => Object.hasOwn(PARTS, name))) {
  fail(`The parts are ${Object.keys(PARTS).join(", ")}, and the flags ${FLAGS.join(", ")}.`);
}

/** @returns {import("./page.mjs").Result} */
function method() {
  const table = [
    ["what", "in this run"],
    ["machine", `${cpus().length} × ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GiB, ${type()}`],
    ["runtimes", `Node ${process.versions.node}, ${outputOf("workerd", ["--version"])}`],
    ["stubs", [...PEER_PACKAGES, ...(WITH_RIFT ? [RIFT_CRATE] : [])].map((name) => `\`${name}\``).join(", ")],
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

ensureSystemHas([program("wrk"), JDK, PS]);
await ensureNpmPackages(["wrangler"]);
await useNode();
if (!given.includes("--no-build")) await build({ isQuick: false });

const results = named.length === 0 ? [printed(method())] : [];
for (const [name, measure] of Object.entries(PARTS)) {
  if (named.length > 0 && !named.includes(name)) continue;
  say(`Measuring ${name}`);
  results.push(printed(await measure()));
}
if (given.includes("--write")) results.forEach(writePage);
