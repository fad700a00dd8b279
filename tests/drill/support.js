import { join } from "node:path";
import { root, run } from "../wire/support/processes.js";

export const CLI = join(root, "dist/cli.js");

/** Loading the plugins of our other Python tools would triple each run. */
const env = { ...process.env, PYTEST_DISABLE_PLUGIN_AUTOLOAD: "1", PYTHONDONTWRITEBYTECODE: "1" };

export const drill = (args, options) => run("node", [CLI, "drill", ...args], { env, ...options });

export async function drillAsData(args, options) {
  const { code, stdout, stderr } = await drill(["--json", ...args], options);
  if (!stdout) throw new Error(stderr);
  return { code, ...JSON.parse(stdout) };
}

export const PYTEST = ["pytest", "-q", "-p", "no:cacheprovider", "-k", "happy"];
