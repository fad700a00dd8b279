import { readFileSync } from "node:fs";
import { join } from "node:path";
import { root, run, scratchFolder } from "../wire/support/processes.js";

export const CLI = join(root, "dist/cli.js");

/** Loading the plugins of our other Python tools would triple each run. */
const PYTHON = { PYTEST_DISABLE_PLUGIN_AUTOLOAD: "1", PYTHONDONTWRITEBYTECODE: "1" };

export const testEnvironment = { ...process.env, ...PYTHON, XDG_CACHE_HOME: join(root, "build/test-cache") };

/** These drills are too short to repay optimizing the wasm. */
export const drill = (args, options) =>
  run("node", ["--liftoff-only", CLI, "drill", ...args], { env: testEnvironment, ...options });

export async function drillAsData(args, options) {
  const { code, stdout, stderr } = await drill(["--json", ...args], options);
  if (!stdout) throw new Error(stderr);
  return { code, ...JSON.parse(stdout) };
}

export const PYTEST = ["pytest", "-q", "-p", "no:cacheprovider", "-k", "happy"];

export const PRELUDE = `
const { env } = process;
const call = async (method, body = {}, tenant = "", init = {}) => {
  const side = method.startsWith("supplier.") ? "SUPPLIER" : "REPAIRER";
  const response = await fetch(env.RAILS_SANDBOX_URL + (method.startsWith("/") ? "" : "/api/2026-01/") + method, {
    method: "POST",
    body: JSON.stringify(body),
    headers: {
      authorization: "Bearer " + env["RAILS_SANDBOX_" + side + "_API_KEY"],
      "partly-integration-id": env["RAILS_SANDBOX_" + side + "_INTEGRATION_ID"],
      "x-partifact-tenant": tenant,
      ...init.headers,
    },
    signal: init.signal,
  });
  if (!response.ok) throw new Error(method + " <answered> " + response.status);
  return response.json();
};
const again = (step) => step().catch(step);
const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const fs = await import("node:fs");
/** Counts the runs of this command from 1, in a file. */
const countRun = (file) => (fs.appendFileSync(file, "."), fs.statSync(file).size);
const identity = { external: "CCC-2026-04817" };
`;

export const script = (source) => ["--", "node", "--input-type=module", "--eval", PRELUDE + source];
export const ADD_BLINDLY = script(
  `await again(() => call("repairer.jobs.parts.insert", { identity, parts: [{ name: "Radiator" }] }));`,
);
export const outcomes = ({ cases }) => cases.map(({ id, status, cause }) => `${id} ${cause ?? status}`);

export function isAlive(pid) {
  try {
    process.kill(pid, 0);
    // A container may have no process that collects the dead.
    return !/^\d+ \(.*\) Z/.test(process.platform === "linux" ? readFileSync(`/proc/${pid}/stat`, "utf8") : "");
  } catch {
    return false;
  }
}

export const statuses = ({ cases }) => cases.map(({ status, cause }) => (cause ? `${status} ${cause}` : status));

/** A path for `countRun`, written as JavaScript. */
export const counterFile = () => JSON.stringify(join(scratchFolder(), "runs"));
