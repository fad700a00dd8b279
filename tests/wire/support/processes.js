import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export { reservePort as freePort } from "../../../js/processes/ports.ts";

export const root = fileURLToPath(new URL("../../..", import.meta.url));

/** A folder that lasts as long as the current test. A concurrent test must pass its own `onTestFinished`. */
export function scratchFolder(whenDone = onTestFinished) {
  const folder = mkdtempSync(join(tmpdir(), "rails-sandbox-test-"));
  whenDone(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Starts a program in a process group of its own, so that `stop` reaches its children too. */
export function launch(command, args, options = {}) {
  const child = spawn(command, args, { cwd: root, detached: true, stdio: ["ignore", "pipe", "pipe"], ...options });
  const seen = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) child[name].setEncoding("utf8").on("data", (text) => (seen[name] += text));
  let running = true;
  const finished = once(child, "close").then(([code]) => ((running = false), { code, ...seen }));
  const output = () => seen.stdout + seen.stderr;
  return {
    child,
    finished,
    output,
    async printed(pattern) {
      for (;;) {
        const match = output().match(pattern);
        if (match) return match;
        if (!running) throw new Error(`${command} ended without printing ${pattern}:\n${output()}`);
        await new Promise((resolve) => setTimeout(resolve, 10));
      }
    },
    stop(signal = "SIGTERM") {
      if (running) process.kill(-child.pid, signal);
      return finished;
    },
  };
}

export const run = (command, args, options) => launch(command, args, options).finished;
