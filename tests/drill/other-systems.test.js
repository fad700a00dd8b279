// The command line on a system that passes for Windows or macOS. tests/platforms/ is for the real ones.
import { once } from "node:events";
import { readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { run, scratchFolder } from "../wire/support/processes.js";
import { appDoing } from "./small-app.js";
import { CLI, script, testEnvironment } from "./support.js";

function runOn(platform, args, { setUp = "", ...options } = {}) {
  const source = `Object.defineProperty(process, "platform", { value: "${platform}" }); ${setUp}`;
  return run("node", ["--import", `data:text/javascript,${encodeURIComponent(source)}`, CLI, ...args], options);
}

/** Its taskkill notes the id that it is given, and then does `action`. */
function windowsWith(action) {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "taskkill"), `#!/bin/sh\necho $2 >> asked\n${action}\n`, { mode: 0o755 });
  symlinkSync(process.execPath, join(cwd, "node.exe"));
  const env = { ...testEnvironment, PATH: `${cwd}:${process.env.PATH}`, comspec: "/bin/sh", TEMP: cwd };
  const command = script(`await call("businesses.list");`).with(1, join(cwd, "node.exe"));
  return { cwd, env, command, idsIn: (file) => readFileSync(join(cwd, file), "utf8").split("\n").slice(0, -1) };
}

test("on Windows, an exit code of 1 is an exit, and only what still runs is given to taskkill", async () => {
  const windows = windowsWith("kill -9 $2");
  const flags = ["--app", `echo $$ > app; exec ${appDoing("")}`, "--before", "true", "--check", "exit 1"];
  const { code, stderr } = await runOn("win32", ["exec", ...flags, "--after", "true", ...windows.command], windows);
  expect([code, stderr]).toEqual([1, expect.stringContaining("The check exited with 1.")]);
  expect(windows.idsIn("asked")).toEqual(windows.idsIn("app"));
});

test.for([
  ["exec", 0],
  ["drill", 3],
])("on Windows, %s says that an app can't be ended, runs --after and exits with %i", async ([command, code]) => {
  const windows = windowsWith("echo 'ERROR: Access is denied.' >&2; exit 1");
  const flags = ["--app", `${appDoing("")} & echo $! >> app; wait`, "--after", "echo ran >> after"];
  const result = await runOn("win32", [command, ...flags, ...windows.command], windows);
  for (const id of windows.idsIn("app")) process.kill(Number(id));
  expect(result).toMatchObject({ code, stderr: expect.stringMatching(/Can't end `node .*`: .*Access is denied/) });
  expect(windows.idsIn("after")).toEqual(["ran"]);
});

test("where a second server may listen on a port, serve still finds it in use", async () => {
  const other = createServer((socket) => socket.destroy()).listen(0, "127.0.0.1");
  onTestFinished(() => other.close());
  await once(other, "listening");
  const { port } = other.address();
  const setUp = `const { prototype } = (await import("node:net")).Server, { listen } = prototype;
    prototype.listen = function (options, done) {
      this.address = () => ({ address: options.host, port: options.port });
      return listen.call(this, { host: "127.0.0.1", port: 0 }, done);
    };`;
  for (const host of ["localhost", "0.0.0.0"]) {
    const serving = await runOn("darwin", ["serve", "--host", host, "--port", port], { setUp, timeout: 60_000 });
    expect(serving).toMatchObject({ code: 3, stderr: expect.stringContaining(`${host}:${port} is already in use`) });
  }
});

test("the advice on quotes is only for a command that has lost its $PORT", async () => {
  const advice = async (app) => (await run("node", [CLI, "exec", "--app", app, "--", "true"])).stderr;
  expect(await advice("false --port ")).toContain("single quotes");
  expect(await advice("false --port $PORT")).toMatch(/in the variable PORT\. If the app is just slow/);
});

test("a --ready that Git Bash has turned into a file's path is refused", async () => {
  const flags = ["--app", "true", "--ready", "C:/Program Files/Git/health"];
  expect(await run("node", [CLI, "exec", ...flags, "--", "true"])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("leave the first slash out"),
  });
});
