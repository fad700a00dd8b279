// How each host starts. Both take the same options, and give a process with a `url`.
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { workerdCommand } from "../../../scripts/lib/workerd.mjs";
import { launch, root } from "./processes.js";

export const CLI = join(root, "dist/cli.js");

/** `rails-sandbox serve`. Only this host takes `flags`. */
async function embedded({ variables = {}, data, port = 0, flags = [] }) {
  const args = [CLI, "serve", "--json", "--port", port, ...(data ? ["--data", data] : []), ...flags];
  const server = launch("node", args, { env: { ...process.env, ...variables } });
  const [, url] = await server.printed(/"url":"(.+?)"/);
  return { ...server, url };
}

/** The built Worker on `workerd serve`. Only this host takes a `script` that wraps it. */
async function workerd({ variables = {}, data, port = 0, script }) {
  const folder = mkdtempSync(join(tmpdir(), "rails-sandbox-workerd-"));
  if (data) mkdirSync(data, { recursive: true });
  const server = launch(
    ...workerdCommand({ folder, port, script, data, variables: { SANDBOX_MODE: "local", ...variables } }),
  );
  const finished = server.finished.finally(() => rmSync(folder, { recursive: true, force: true }));
  const [, picked] = await server.printed(/"event":"listen".*"port":(\d+)/);
  // On a gentler signal workerd waits for open sockets.
  const stop = () => server.stop("SIGKILL").then(() => finished);
  return { ...server, stop, url: `http://127.0.0.1:${picked}` };
}

export const startOn = (host, options = {}) => ({ embedded, workerd })[host](options);
