import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { freePort, launch } from "./processes.js";

/** Starts the built Worker on workerd. */
export async function startServer({ variables = {}, data } = {}) {
  const folder = data ?? mkdtempSync(join(tmpdir(), "rails-sandbox-data-"));
  const settings = Object.entries(variables).flatMap(([name, value]) => ["--var", `${name}:${value}`]);
  const port = await freePort();
  const server = launch("wrangler", ["dev", "--ip", "127.0.0.1", "--port", port, "--inspector-port", await freePort(), "--persist-to", folder, ...settings]);
  await server.printed(/Ready on/);
  const stop = async (signal) => {
    await server.stop(signal);
    if (!data) rmSync(folder, { recursive: true, force: true });
  };
  return { ...server, url: `http://127.0.0.1:${port}`, stop };
}

/** A server that lasts as long as the current test. */
export async function ownServer(options) {
  const server = await startServer(options);
  onTestFinished(() => server.stop());
  return server;
}
