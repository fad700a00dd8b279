// `npm run bench`: prints the tables of docs/performance.md. Arguments pick parts, and --chart redraws the chart.
import { spawnSync } from "node:child_process";
import { cpus, totalmem } from "node:os";
import { ensureNpmPackages, installSystemPackage } from "../scripts/lib/packages.mjs";
import { fail, outputOf, run, say } from "../scripts/lib/shell.mjs";
import { bill } from "./bill.mjs";
import { floor, peers } from "./compare.mjs";
import { growth, slowCalls } from "./growth.mjs";

const PARTS = new Map(Object.entries({ peers, floor, growth, bill, slow: slowCalls }));
const named = process.argv.slice(2).filter((argument) => argument !== "--chart");
if (!named.every((name) => PARTS.has(name))) fail(`The parts are ${[...PARTS.keys()].join(", ")}.`);
if (process.env.QUICK_BUILD) fail("QUICK_BUILD is set, and would measure an unoptimized build.");

ensureNpmPackages();
for (const [program, name] of Object.entries({ wrk: "wrk", java: "default-jre-headless", pgrep: "procps" })) {
  if (spawnSync(program, ["--version"]).error) installSystemPackage(name, `The benchmark needs ${program}`);
}
run("node", ["scripts/build.mjs"]);
if (named.length === 0) say("Measuring (about 12 minutes)");
console.log(`${cpus().length} × ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GiB, Node ${process.version}, ${outputOf("workerd", ["--version"])}\n`);
for (const [name, measure] of PARTS) if (named.length === 0 || named.includes(name)) await measure();
