// What the package takes of a machine.
import { execFileSync } from "node:child_process";
import { lstatSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { root, run } from "../scripts/lib/shell.mjs";
import { inTurn, rounded, spread } from "./figures.mjs";
import { inParallel, newJob, SEEDED, tenant } from "./http.mjs";
import { PLAN } from "./plan.mjs";
import { US, withServers } from "./servers.mjs";

const MB = 1e6;

/** @param {{ pid: number }} server @returns {number} */
const residentMegabytes = ({ pid }) =>
  (Number(execFileSync("ps", ["-o", "rss=", "-p", `${pid}`], { encoding: "utf8" })) * 1024) / MB;

/** @param {{ url: string }} server */
async function addLiveTenants({ url }) {
  const tenants = Array.from({ length: 1000 }, () => tenant(url));
  await inParallel(tenants.length, (index) => tenants[index]("repairer.jobs.insert", newJob("A-1")));
  await inParallel(tenants.length, (index) => tenants[index]("repairer.jobs.get", SEEDED));
}

/** @param {string} folder @returns {number} */
function bytesIn(folder) {
  const entries = readdirSync(folder, { recursive: true, encoding: "utf8" }).map((name) =>
    lstatSync(join(folder, name)),
  );
  return entries.filter((entry) => entry.isFile()).reduce((sum, file) => sum + file.size, 0);
}

/** @returns {number} of node_modules, in a project that has installed nothing but the tarball */
function installedBytes() {
  const project = mkdtempSync(join(tmpdir(), "rails-sandbox-bench-"));
  try {
    run("npm", ["pack", "--silent", "--ignore-scripts", "--pack-destination", project]);
    const [tarball] = readdirSync(project);
    writeFileSync(join(project, "package.json"), "{}");
    run("npm", ["install", "--silent", "--no-audit", "--prefix", project, `./${tarball}`], { cwd: project });
    return bytesIn(join(project, "node_modules"));
  } finally {
    rmSync(project, { recursive: true, force: true });
  }
}

/** @returns {Promise<import("./page.mjs").Result>} */
export async function footprint() {
  const [idle, busy] = await inTurn(PLAN.memoryRounds, [false, true], (hasTenants) =>
    withServers([US], async ([server]) => {
      if (hasTenants) await addLiveTenants(server);
      return residentMegabytes(server);
    }),
  );

  const worker = ["index.js", "index_bg.wasm"].map((file) => readFileSync(join(root, "build/worker", file)));
  const table = [
    ["what", "MB"],
    ["memory of `serve` after its first answer", spread(idle)],
    ["memory of `serve` with 1,000 live tenants", spread(busy)],

    ["the installed package, with its dependencies", rounded(installedBytes() / MB)],
    ["the deployed Worker, gzipped", rounded(gzipSync(Buffer.concat(worker)).length / MB)],
  ];
  return { tables: { "Memory and size": table } };
}
