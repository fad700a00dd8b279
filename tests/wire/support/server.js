import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { inject, onTestFinished } from "vitest";
import { CLI, startOn } from "./hosts.js";
import { root, scratchFolder } from "./processes.js";

export { CLI };

/** "embedded" or "workerd": the one that this run of the file tests. */
export const host = inject("host");

/** For a test that starts `serve` on a data folder by itself. */
export const serveArgs = (data) => [CLI, "serve", "--json", "--port", "0", "--data", data];

export const startServer = (options = {}) => startOn(options.host ?? host, options);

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
