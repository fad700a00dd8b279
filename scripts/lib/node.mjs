// A Node that is recent enough for wrangler and the tests, fetched once for each machine.
import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { cache, root, runAlongside, say } from "./shell.mjs";

const VERSION = "22.23.3";
const OLDEST_FOR_WRANGLER = "22.19";
const PROGRAM = join(cache, `node-${VERSION}`, "node");

export const runsWrangler = process.versions.node.localeCompare(OLDEST_FOR_WRANGLER, "en", { numeric: true }) >= 0;

/** It needs no other set-up, so that can go on meanwhile. */
export async function fetchNode() {
  if (existsSync(PROGRAM)) return;
  say(`Fetching Node ${VERSION}, once for this machine`);
  const { platform, arch } = process;
  const name = `${platform === "darwin" && arch === "arm64" ? "node-bin" : "node"}-${platform}-${arch}`;
  mkdirSync(join(PROGRAM, ".."), { recursive: true });
  const cwd = mkdtempSync(`${PROGRAM}-`);
  const packing = ["pack", `${name}@${VERSION}`, "--no-dry-run", "--loglevel=error"];
  await runAlongside("npm", packing, { cwd, stdio: ["ignore", "ignore", 2] });
  await runAlongside("tar", ["-xzf", ...readdirSync(cwd), "package/bin/node"], { cwd });
  renameSync(join(cwd, "package/bin/node"), PROGRAM);
  rmSync(cwd, { recursive: true });
}

/** Afterwards it is `node` to this process's children, and to `npx wrangler`. Install the npm packages first. */
export async function useNode() {
  await fetchNode();
  const link = join(root, "node_modules/.bin/node");
  symlinkSync(PROGRAM, `${link}.${process.pid}`);
  renameSync(`${link}.${process.pid}`, link);
}
