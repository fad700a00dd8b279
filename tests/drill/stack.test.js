// An app of several processes, in a container, or with commands around each run.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "vitest";
import { launch, run, scratchFolder } from "../wire/support/processes.js";
import { CLI, isAlive, PRELUDE, script, statuses, testEnvironment } from "./support.js";

const NOTE = `const note = (text) => fs.appendFileSync("notes", text + "\\n");`;
const SERVE = `const serve = async (handle) => (await import("node:http")).createServer(handle).listen(Number(env.PORT), "127.0.0.1");`;
const ADD = `call("repairer.jobs.parts.insert", { identity, parts: [{ name: "Radiator" }] })`;
const COUNT = `(await call("repairer.jobs.parts.list", { identity }, "", { headers: { "x-partifact-observer": "1" } })).items.length`;
const AWAIT_PART = script(`for (let left = 1000; ${COUNT} === 6; await sleep(20)) if (!left--) process.exit(1);`);
const FETCH = script(`process.exit((await fetch(env.RAILS_SANDBOX_APP_URL)).status === 200 ? 0 : 1);`);

/** A folder with these programs, in which each can leave notes. */
function project({ onTestFinished }, programs = {}) {
  const cwd = scratchFolder(onTestFinished);
  for (const [name, source] of Object.entries(programs))
    writeFileSync(join(cwd, `${name}.mjs`), `${PRELUDE} ${NOTE} ${SERVE} ${source}`);
  writeFileSync(join(cwd, "notes"), "");
  const options = { cwd, env: testEnvironment };
  return {
    cli: (...args) => run("node", [CLI, ...args.flat()], options),
    start: (...args) => launch("node", [CLI, ...args.flat()], options),
    notes: () => readFileSync(join(cwd, "notes"), "utf8").split("\n").filter(Boolean),
  };
}

const STAY = "process.stdin.resume();";

test.concurrent("a crash kills and restarts every process, whose input stays open", async (context) => {
  const programs = {
    app: `note("app " + process.pid); serve(); process.stdin.on("end", process.exit).resume();`,
    idle: `note("idle " + process.pid); ${STAY}`,
    worker: `note("worker " + process.pid); ${STAY} await sleep(700); if (${COUNT} === 6) await ${ADD};`,
  };
  const { cli, notes } = project(context, programs);
  const flags = ["--app", "node app.mjs", "--worker", "node idle.mjs a,b", "--worker", "node worker.mjs"];
  const { stdout } = await cli("drill", "--json", "--deep", "--only", "crash_after_write", flags, AWAIT_PART);
  context.expect(statuses(JSON.parse(stdout))).toEqual(["passed"]);
  const started = notes().map((line) => line.split(" "));
  context
    .expect(started.map(([name]) => name).toSorted())
    .toEqual(["app", "idle", "worker"].flatMap((name) => Array(4).fill(name)));
  context.expect(started.filter(([, pid]) => isAlive(Number(pid)))).toEqual([]);
});

test.concurrent("a worker that dies is the cause, and the output says whose it is", async (context) => {
  const { cli } = project(context, {
    app: `console.log("serving"); serve();`,
    worker: `${STAY} process.on("exit", () => fs.writeFileSync(env.RAILS_SANDBOX_RUN_DIR + "/gone", "")); await ${ADD};`,
  });
  const { code, stdout } = await cli(
    "drill",
    "--only",
    "error",
    "--app",
    "node app.mjs",
    "--worker",
    "node worker.mjs",
    script(
      `while (${COUNT} === 6) fs.existsSync(env.RAILS_SANDBOX_RUN_DIR + "/gone") ? await sleep(300).then(() => process.exit(1)) : await sleep(20);`,
    ),
  );
  context.expect(code).toBe(1);
  context
    .expect(stdout)
    .toMatch(
      /^✗ A worker's process ends[^]*the worker `node worker.mjs` exited with 1[^]*likely reason: A 503 is not retried/,
    );
  context
    .expect(stdout)
    .toMatch(
      /\[app\] serving\n[^]*\[worker\] Error: repairer.jobs.parts.insert <answered> 503[^]*Again .* --worker 'node worker.mjs'/,
    );
});

test.concurrent.for([
  [
    "exec",
    ["--worker", "echo gone", "--", "sleep", "0.3"],
    3,
    /`echo gone` exited with 0. .* belongs in --before.\n {2}\[worker\] gone/,
  ],
  ["drill", ["--worker", "no-such-worker", "--", "sleep", "0.3"], 1, /`no-such-worker` exited with 127/],
  [
    "exec",
    ["--before", "echo no server; exit 4", "--after", "echo after >>notes"],
    3,
    /^The command in --before exited with 4.\n {2}no server\n$/,
    ["after"],
  ],
  [
    "drill",
    ["--before", "echo no server; exit 4", "--after", "echo after >>notes"],
    1,
    /The command in --before exited with 4.\n {2}no server\n$/,
    ["after"],
  ],
  ["exec", ["--patience", "0.3", "--before", "sleep 600"], 3, /--before was still running after --patience/],
  ["exec", ["--after", "echo in use; false", "--", "true"], 0, /^The command in --after exited with 1.\n {2}in use\n$/],
  [
    "exec",
    ["--app", "node sick.mjs", "--ready", "up?a b", "--patience", "2"],
    3,
    /did not answer at \/up\?a%20b .*last answer was 503/,
  ],
  ["exec", ["--app", "false", "--app", "node sick.mjs", "--", "true"], 0, /^Only the last --app .* --worker.\n$/],
  ["exec", ["--after", "echo after >>notes", "--", "false"], 1, /^$/, ["after"]],
  ["exec", ["--ready", "/up"], 2, /--ready needs --app/],
  ["drill", ["--kill", "true"], 2, /--kill needs --app/],
  ["drill", ["--worker", "", "--worker", "cat"], 2, /--worker is empty/],
])("%s %j ends as it should, and says what is wrong", async ([command, flags, code, message, noted = []], context) => {
  const { cli, notes } = project(context, { sick: "serve((_, response) => response.writeHead(503).end());" });
  const result = await cli(command, flags, flags.includes("--") ? [] : ["--", "echo", "ran"]);
  context
    .expect({ ...result, noted: notes() })
    .toEqual({ code, stdout: "", stderr: context.expect.stringMatching(message), noted });
});

test.concurrent.for([
  [
    "answers 503",
    ["--ready", "http://localhost:$PORT/up"],
    "const from = Date.now(); serve((_, response) => response.writeHead(Date.now() < from + 700 ? 503 : 200).end());",
  ],
  [
    "drops connections",
    [],
    `const from = Date.now(); (await serve((_, response) => response.end())).prependListener("connection", (it) => Date.now() < from + 700 && (it.pause(), setImmediate(() => it.destroy())));`,
  ],
])("the test waits for an app that %s while it boots", async ([, flags, app], context) => {
  context
    .expect(await project(context, { app }).cli("exec", "--app", "node app.mjs", flags, FETCH))
    .toEqual({ code: 0, stdout: "", stderr: "" });
});

const noting = (word) => `echo ${word} $RAILS_SANDBOX_RUN_ID >>notes`;
const AROUND = [
  "--before",
  noting("before"),
  "--after",
  `sleep 0.1; ${noting("after")}`,
  "--worker",
  `${noting("app")}; cat`,
];

test.concurrent.for(["drill", "exec"])(
  "%s shares a run's id, and runs --after also after Ctrl-C",
  async (command, context) => {
    const { start, notes } = project(context);
    const last = command === "drill" ? 3 : 1;
    const stalling = script(
      `${NOTE} note("test " + env.RAILS_SANDBOX_RUN_ID); if (countRun("runs") === ${last}) await sleep(600_000); await call("businesses.list");`,
    );
    const running = start(command, AROUND, stalling);
    await context.expect.poll(notes, { timeout: 60_000 }).toHaveLength(4 * last - 1);
    context.expect((await running.stop("SIGINT")).code).toBe(130);
    const ids = [...new Set(notes().map((line) => line.split(" ")[1]))];
    context.expect(ids).toEqual(Array(last).fill(context.expect.stringMatching(/^[a-z][a-z\d]{8,30}$/)));
    context
      .expect(notes().toSorted())
      .toEqual(["after", "app", "before", "test"].flatMap((word) => ids.map((id) => `${word} ${id}`).toSorted()));
  },
);

test.concurrent("a --before that fails later stops the drill, and what was found is told", async (context) => {
  const before = "echo >>runs; test $(wc -l <runs) -lt 4 || { echo disk full; exit 1; }";
  const { code, stdout } = await project(context).cli(
    "drill",
    "--before",
    before,
    script(`await again(() => call("businesses.list"));`),
  );
  context
    .expect([code, stdout])
    .toEqual([
      1,
      context.expect.stringMatching(
        /The drill stopped. The command in --before exited with 1.\n {2}disk full\n\n6 cases: 1 passed/,
      ),
    ]);
});

/** As one in a container, the server is no descendant of the command, and has none of its variables. */
const CONTAINER = {
  server: `fs.writeFileSync(env.PORT, String(process.pid)); note(process.pid); setTimeout(process.exit, 60_000); serve((_, response) => response.end());`,
  client: `(await import("node:child_process")).spawn("sh", ["-c", process.execPath + " server.mjs &"], { detached: true, stdio: "ignore", env: { PORT: env.PORT } });
    const { connect } = await import("node:net");
    const attach = () => connect(Number(env.PORT), "127.0.0.1").on("error", () => setTimeout(attach, 20)).resume();
    attach();`,
};

test.concurrent("--kill crashes an app that SIGKILL can't reach, and ends it", async (context) => {
  const { cli, notes } = project(context, CONTAINER);
  const flags = ["--deep", "--only", "crash_after_write", "--app", "node client.mjs", "--kill", "kill -9 $(cat $PORT)"];
  const { stdout } = await cli("drill", "--json", flags, script(`await ${ADD};`));
  context
    .expect([statuses(JSON.parse(stdout)), notes().length, notes().map(Number).filter(isAlive)])
    .toEqual([["passed"], 4, []]);
});

test.concurrent("a --kill that leaves the app running stops the drill", async (context) => {
  const flags = [
    "--deep",
    "--only",
    "crash_after_write",
    "--app",
    "node app.mjs",
    "--kill",
    "echo no such container; false",
  ];
  const { code, stdout } = await project(context, { app: "serve();" }).cli("drill", flags, script(`await ${ADD};`));
  context
    .expect([code, stdout])
    .toEqual([1, context.expect.stringContaining("The command in --kill exited with 1.\n  no such container")]);
});

test.concurrent("exec ends such an app with --kill too", async (context) => {
  const { cli, notes } = project(context, CONTAINER);
  const { code } = await cli("exec", "--app", "node client.mjs", "--kill", "kill -9 $(cat $PORT)", FETCH);
  context.expect([code, notes().length, notes().map(Number).filter(isAlive)]).toEqual([0, 1, []]);
});

test.concurrent("--ready is waited for again after a crash", async (context) => {
  const app = `let isUp = false, asked = 0;
    serve((request, response) => {
      if (request.url === "/up") isUp = ++asked > 2;
      response.writeHead(isUp ? 200 : 503).end();
    });`;
  const flags = ["--deep", "--only", "crash_after_write", "--app", "node app.mjs", "--ready", "/up"];
  const command = script(`await ${ADD}; process.exit((await fetch(env.RAILS_SANDBOX_APP_URL)).ok ? 0 : 1);`);
  const { stdout } = await project(context, { app }).cli("drill", "--json", flags, command);
  context.expect(statuses(JSON.parse(stdout))).toEqual(["passed"]);
});
