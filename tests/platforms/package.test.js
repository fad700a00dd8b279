// The installed tarball on the system that runs this file. It needs only Node: `node FILE PROJECT_FOLDER`.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, mkdirSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { dirname, join, resolve } from "node:path";
import { describe, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";

const PROJECT = resolve(process.argv[2]);
const CLI = join(PROJECT, "node_modules/rails-sandbox/dist/cli.js");
const ON_WINDOWS = process.platform === "win32";
const APP = "node app.mjs $PORT pids";
const OPEN_JOB = ["--", "node", "open-job.mjs"];

/** A user's folder, whose temporary files have a space in their path. */
function userFolder() {
  const cwd = mkdtempSync(join(PROJECT, "user "));
  const temporary = join(cwd, "temporary files");
  mkdirSync(temporary);
  copyFileSync(new URL("app.js", import.meta.url), join(cwd, "app.mjs"));
  const files = {
    "open-job.mjs": `console.log(await (await fetch(process.env.RAILS_SANDBOX_APP_URL, { method: "POST" })).text());`,
    "note.mjs": `(await import("node:fs")).appendFileSync("notes", JSON.stringify(process.argv.slice(2)) + "\\n");
      if (process.argv[2] === "worker") setInterval(() => {}, 1000);`,
    "fail.mjs": `throw new Error("on purpose");`,
  };
  for (const [name, source] of Object.entries(files)) writeFileSync(join(cwd, name), source);
  const read = (name) => readFileSync(join(cwd, name), "utf8").trim();
  const env = { ...process.env, TEMP: temporary, TMPDIR: temporary, XDG_CACHE_HOME: cwd };
  return { cwd, env, read, appIds: () => read("pids").split(" ").map(Number) };
}

function launch(program, args, options) {
  const child = spawn(program, args, options);
  const seen = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) child[name].on("data", (text) => (seen[name] += text));
  return { child, finished: once(child, "close").then(([code]) => ({ code, ...seen })) };
}

const run = (args, options) => launch(process.execPath, [CLI, ...args], options).finished;

function isAlive(id) {
  try {
    return process.kill(id, 0);
  } catch {
    return false;
  }
}

/** The system may take a moment to collect the dead. */
async function assertEnded(ids) {
  for (let look = 0; look < 100 && ids.some(isAlive); look++) await sleep(100);
  assert.deepEqual(ids.filter(isAlive), []);
}

describe(`the package on ${process.platform}`, { timeout: 600_000 }, () => {
  test("demo takes a job to its invoice", async () => {
    const { code, stdout, stderr } = await run(["demo"]);
    assert.equal(code, 0, stderr);
    assert.match(stdout, /reconciled: 1099\.00 NZD/);
  });

  test("serve --data keeps a job through a kill", async (t) => {
    const user = userFolder();
    async function serveAndCall(method) {
      const server = launch(process.execPath, [CLI, "serve", "--port", "0", "--data", "my data", "--json"], user);
      t.after(() => server.child.kill("SIGKILL"));
      const { url } = JSON.parse(await once(server.child.stdout, "data"));
      const answer = await run(["call", method, '{"identity": {"external": "KEPT"}}', "--url", url]);
      assert.equal(answer.code, 0, answer.stderr);
      server.child.kill("SIGKILL");
      await server.finished;
      return JSON.parse(answer.stdout).id;
    }
    const id = await serveAndCall("repairer.jobs.insert");
    assert.match(id, /^[\da-f-]{36}$/);
    assert.equal(await serveAndCall("repairer.jobs.get"), id);
  });

  for (const [theirs, ours] of [
    ["0.0.0.0", "localhost"],
    ["127.0.0.1", "0.0.0.0"],
  ]) {
    test(`serve on ${ours} leaves alone the port of a server on ${theirs}`, async (t) => {
      const other = createServer((socket) => socket.destroy()).listen(0, theirs);
      t.after(() => other.close());
      await once(other, "listening");
      const flags = ["--host", ours, "--port", String(other.address().port)];
      const { code, stderr } = await run(["serve", ...flags], { timeout: 20_000 });
      assert.match(stderr, /is already in use/);
      assert.equal(code, 3);
    });
  }

  test("exec takes the manual's quotes and variables in the system's own shell, in every flag", async () => {
    const user = userFolder();
    const noting = ["before", "worker", "check", "after"].map(
      (flag) => `--${flag} 'node note.mjs ${flag} $RAILS_SANDBOX_RUN_ID "\${RAILS_SANDBOX_RUN_DIR}/a b"'`,
    );
    const line = `node "${CLI}" exec --app '${APP}' ${noting.join(" ")} ${OPEN_JOB.join(" ")}`;
    const { code, stdout, stderr } = await launch(line, [], { ...user, shell: true }).finished;
    assert.deepEqual([code, stderr], [0, ""]);
    assert.match(stdout, /^[\da-f-]{36}\s*$/);
    const notes = user
      .read("notes")
      .split("\n")
      .map((it) => JSON.parse(it));
    assert.deepEqual(notes.map(([flag]) => flag).toSorted(), ["after", "before", "check", "worker"]);
    for (const [, id, path] of notes) {
      assert.match(id, /^sandbox[\da-f]{12}$/);
      assert.match(path, /temporary files.rails-sandbox-run-\w+\/a b$/);
    }
    await assertEnded(user.appIds());
  });

  test("exec tells an exit code of 1 from a missing program", async () => {
    const user = userFolder();
    const app = await run(["exec", "--app", "node fail.mjs $PORT", ...OPEN_JOB], user);
    assert.match(app.stderr, /The app exited with 1 before it listened[^]*on purpose/);
    assert.doesNotMatch(app.stderr, /single quotes/);
    assert.equal((await run(["exec", "--check", "node fail.mjs", "--", "node", "note.mjs"], user)).code, 1);
    // Wine's cmd.exe has a code of its own for this.
    assert.match(String((await run(["exec", "--", "no-such-program"], user)).code), /^(127|9009)$/);
  });

  test("exec runs a .cmd file, such as npm's", { skip: !ON_WINDOWS }, async () => {
    const user = userFolder();
    writeFileSync(join(user.cwd, "tests.cmd"), "@exit /b 5\r\n");
    assert.equal((await run(["exec", "--", "tests"], user)).code, 5);
  });

  test("the drill fails an app that dies, and kills and restarts one that doesn't", async () => {
    const user = userFolder();
    const flags = ["--app", APP, "--kill", "node note.mjs $PORT", "--deep", "--json", "--only"];
    const drill = async (...args) => JSON.parse((await run(["drill", ...args, ...OPEN_JOB], user)).stdout);
    assert.equal((await drill(...flags, "crash_after_write")).passed, false);
    assert.match(user.read("notes"), /^\["\d{5}"\]/);

    const { cases } = await drill(...flags.toSpliced(2, 2), "unknown_fields,crash_after_write");
    assert.deepEqual(
      cases.map(({ id, status }) => `${id} ${status}`),
      ["unknown_fields failed", "crash_after_write/repairer.jobs.insert/1 passed"],
    );
    assert.match(JSON.stringify(cases[0]), /the app exited with 1/);
    await assertEnded(user.appIds());
  });

  for (const [command, exitCode] of Object.entries({ exec: 0, drill: 3 })) {
    test(`${command} says so and exits if it can't end the app`, { skip: !ON_WINDOWS }, async (t) => {
      const user = userFolder();
      t.after(() => user.appIds().forEach((id) => process.kill(id)));
      const withoutTaskkill = Object.entries(user.env).filter(([name]) => name.toUpperCase() !== "PATH");
      const env = { ...Object.fromEntries(withoutTaskkill), PATH: dirname(process.execPath) };
      const { child } = launch(process.execPath, [CLI, command, "--app", APP, ...OPEN_JOB], { ...user, env });
      const [[message], [code]] = await Promise.all([
        (async () => {
          for await (const text of child.stderr) if (/Can't end/.test(text)) return [String(text)];
        })(),
        once(child, "exit"),
      ]);
      assert.match(message, /Can't end `node app.mjs \$PORT pids`: taskkill failed/);
      assert.equal(code, exitCode);
    });
  }
});
