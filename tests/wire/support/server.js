import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { launch, root, scratchFolder } from "./processes.js";

export const CLI = join(root, "dist/cli.js");

/** Starts the built Worker with `rails-sandbox serve`. */
export async function startServer({ variables = {}, data, port = 0, flags = [] } = {}) {
  const args = [CLI, "serve", "--json", "--port", port, ...(data ? ["--data", data] : []), ...flags];
  const server = launch("node", args, { env: { ...process.env, ...variables } });
  const [, url] = await server.printed(/"url":"(.+?)"/);
  return { ...server, url };
}

/** A server that lasts as long as the current test. */
export async function ownServer(options) {
  const server = await startServer(options);
  onTestFinished(() => server.stop());
  return server;
}

/** A folder in which this checkout stands in for the installed package. */
export function projectWithPackage() {
  const folder = scratchFolder();
  mkdirSync(join(folder, "node_modules/.bin"), { recursive: true });
  symlinkSync(root, join(folder, "node_modules/rails-sandbox"));
  symlinkSync(CLI, join(folder, "node_modules/.bin/rails-sandbox"));
  return folder;
}
