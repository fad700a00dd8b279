// Apps with a process of their own: one that the drill or exec starts, and one that is already running.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { REPAIRER } from "../wire/support/api.js";
import { freePort, launch, run, scratchFolder } from "../wire/support/processes.js";
import { appDoing, waitingFor } from "./small-app.js";
import { CLI, counterFile, drill, drillAsData, isAlive, outcomes, PRELUDE, script, statuses } from "./support.js";

const ADD_PART = `call("repairer.jobs.parts.insert", { identity, parts: [{ name: "Radiator" }] })`;
const BLINDLY = `await again(() => ${ADD_PART});`;
const BLIND_OUTCOMES = [
  "error/repairer.jobs.parts.insert/1 passed",
  "lost_response/repairer.jobs.parts.insert/1 blind_retry",
];
const linesOf = (file) =>
  readFileSync(JSON.parse(file), "utf8")
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));

test("each run gets its own app, port and empty folder, and leaves none of them", async () => {
  const file = counterFile();
  const first = `
    const folder = env.RAILS_SANDBOX_RUN_DIR;
    fs.appendFileSync(${file}, JSON.stringify({ folder, pid: process.pid, found: fs.readdirSync(folder) }) + "\\n");
    fs.writeFileSync(folder + "/database", "");`;
  const flags = ["--app", appDoing(BLINDLY, { first }), "--jobs", "2", "--only", "error,lost_response"];
  const result = await drillAsData([...flags, ...waitingFor(20_000)]);
  expect(outcomes(result)).toEqual(BLIND_OUTCOMES);
  expect(result.cases[1].app_output).toBe("listening\n");
  const runs = linesOf(file);
  expect(new Set(runs.map(({ folder }) => folder)).size).toBe(6);
  expect(runs.filter(({ folder, pid, found }) => existsSync(folder) || isAlive(pid) || found.length > 0)).toEqual([]);
});

test("an app that retries one call after its test has given up is told so, and fails for one that it never retries", async () => {
  const read = `call("repairer.jobs.get", { identity })`;
  const app = appDoing(`await ${read}.catch(() => sleep(2200).then(() => ${read})); await ${ADD_PART};`);
  const result = await drillAsData(["--app", app, "--patience", "3", "--only", "error", ...waitingFor(1000)]);
  expect([result.code, ...statuses(result)]).toEqual([1, "warning late_retry", "failed no_retry"]);
  expect(result.cases[0].timeline.slice(0, 3)).toMatchObject([
    { trouble: "error" },
    { kind: "end" },
    { text: "repairer.jobs.get for CCC-2026-04817 → 200" },
  ]);
});

test("a consumer that skips an event which it once failed at is told so", async () => {
  const file = join(scratchFolder(), "app.mjs");
  const source = `${PRELUDE}
    const seen = new Set();
    (await import("node:http")).createServer(async (request, response) => {
      const { id } = await (await import("node:stream/consumers")).json(request);
      if (!seen.has(id)) await (seen.add(id), call("repairer.jobs.list")).catch(() => (response.statusCode = 500));
      response.end();
    }).listen(Number(env.PORT), "127.0.0.1");`;
  writeFileSync(file, source);
  const command = script(`
    await call("/__webhooks/subscribe", { integration_id: env.RAILS_SANDBOX_REPAIRER_INTEGRATION_ID, url: env.RAILS_SANDBOX_APP_URL });
    await call("repairer.jobs.insert", { identity: { external: "A" } });
    const attempts = async () => (await call("/__sandbox/events.list")).items.at(-1).attempts;
    while ((await attempts()).length === 0) await sleep(20);
    process.exit((await attempts())[0].status === 200 ? 0 : 1);`);
  const flags = ["--app", `node "${file}"`, "--patience", "7", "--only", "error/*.list"];
  expect(statuses(await drillAsData([...flags, ...command]))).toEqual(["failed skips_redelivery"]);
});

test("an app that finishes after its test has passed is told so, and one that swallows the failure fails", async () => {
  const verdict = async (recovery) => {
    const app = appDoing(`await ${ADD_PART}.catch(() => void ${recovery});`);
    return statuses(await drillAsData(["--app", app, "--patience", "3", "--only", "error", ...waitingFor(20_000)]));
  };
  const verdicts = await Promise.all([`sleep(1500).then(() => ${ADD_PART})`, "0"].map(verdict));
  expect(verdicts).toEqual([["warning late_finish"], ["failed no_retry"]]);
});

test("--port keeps one URL for an app that is already running", async () => {
  const [port, appPort] = [await freePort(), await freePort()];
  const variables = {
    PORT: appPort,
    RAILS_SANDBOX_URL: `http://127.0.0.1:${port}`,
    RAILS_SANDBOX_APP_URL: `http://127.0.0.1:${appPort}`,
    RAILS_SANDBOX_REPAIRER_API_KEY: REPAIRER.api_key,
    RAILS_SANDBOX_REPAIRER_INTEGRATION_ID: REPAIRER.integration_id,
  };
  const env = { ...process.env, ...variables };
  const app = launch("sh", ["-c", appDoing(BLINDLY)], { env });
  onTestFinished(() => app.stop());
  await app.printed(/listening/);
  const flags = ["--port", String(port), "--host", "127.0.0.1", "--jobs", "auto", "--only", "error,lost_response"];
  expect(outcomes(await drillAsData([...flags, ...waitingFor(20_000)], { env }))).toEqual(BLIND_OUTCOMES);
  expect(await drill(["--port", String(appPort), ...waitingFor(1)])).toMatchObject({
    code: 3,
    stderr: expect.stringContaining("is already in use"),
  });
});

test.for([
  ["drill", "echo no database >&2; exit 7", 1, /the app exited with 7 before it listened on PORT[^]*no database/],
  ["drill", "echo wrong port; sleep 600", 1, /the app did not listen on PORT \(\d+\) within 1 s[^]*wrong port/],
  ["exec", "no-such-app", 3, /The app exited with 127 before it listened[^]*no-such-app/],
  ["exec", "true", 3, /The app exited with 0 before it listened/],
])("%s --app '%s' names the cause, and runs no test", async ([command, app, code, message]) => {
  expect(await run("node", [CLI, command, "--patience", "1", "--app", app, "--", "echo", "ran"])).toEqual({
    code,
    stdout: "",
    stderr: expect.stringMatching(message),
  });
});

test("exec asks its app to end, also one in the background, and shows its output if the command fails", async () => {
  const file = counterFile();
  const first = `process.on("SIGTERM", () => (fs.writeFileSync(${file}, "asked"), process.exit()));`;
  const exec = (command) => run("node", [CLI, "exec", "--app", `${appDoing(BLINDLY, { first })} &`, ...command]);
  expect(await exec(waitingFor(20_000))).toEqual({ code: 0, stdout: "", stderr: "" });
  expect(readFileSync(JSON.parse(file), "utf8")).toBe("asked");
  expect(await exec(script("process.exit(5)"))).toMatchObject({
    code: 5,
    stderr: "The app's last output:\n  listening\n",
  });
});

test("--jobs auto overlaps the runs only if the command can bear it", async () => {
  const flags = ["--json", "--jobs", "auto", "--only", "error,malformed,dropped_*"];
  const listing = `await again(() => call("repairer.jobs.insert", { identity, if: { exists: "ignore" } }));`;
  expect((await drill([...flags, ...script(listing)])).stderr).toContain("Runs can overlap");

  const locking = `const lock = ${counterFile()}; fs.mkdirSync(lock); ${listing} await sleep(300); fs.rmdirSync(lock);`;
  const { stdout, stderr } = await drill([...flags, ...script(locking)]);
  expect(stderr).toMatch(/the runs take turns|fewer ran at once/);
  expect(statuses(JSON.parse(stdout))).toEqual(Array(4).fill("passed"));
});

test.for(["ends", "is interrupted"])("no process is left when it %s, not even a detached one", async (ending) => {
  const pids = join(scratchFolder(), "pids");
  writeFileSync(pids, "");
  // Not `sleep`: macOS hides the environment of its own programs.
  const leaving = script(`
    const { spawn } = await import("node:child_process");
    const children = [{ stdio: "inherit", env: { PATH: env.PATH } }, { stdio: "ignore", detached: true }];
    fs.appendFileSync(${JSON.stringify(pids)}, [process, ...children.map((it) => spawn(process.execPath, ["-e", "setTimeout(() => {}, 600_000)"], it))].map((it) => it.pid + " ").join(""));
    await call("businesses.list");
    ${ending === "ends" ? "process.exit();" : ""}`);
  const drilling = launch("node", [CLI, "drill", "--only", "unknown_fields", ...leaving]);
  const started = () => readFileSync(pids, "utf8").split(" ").filter(Boolean).map(Number);
  if (ending !== "ends") {
    await expect.poll(started).toHaveLength(3);
    drilling.child.kill("SIGINT");
  }
  expect((await drilling.finished).code).toBe(ending === "ends" ? 0 : 130);
  expect(started()).toHaveLength(ending === "ends" ? 9 : 3);
  await expect.poll(() => started().filter(isAlive)).toEqual([]);
});
