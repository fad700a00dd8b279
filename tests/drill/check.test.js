// --check, under the drill and under exec.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { run, scratchFolder } from "../wire/support/processes.js";
import { appDoing, waitingFor } from "./small-app.js";
import { CLI, counterFile, drill, drillAsData, PRELUDE, script, statuses } from "./support.js";

function checking(source) {
  const file = join(scratchFolder(), "the check.mjs");
  writeFileSync(file, PRELUDE + source);
  return ["--check", `node "${file}"`];
}

const OPEN = `call("repairer.jobs.insert", { identity: { external: "A" }, if: { exists: "ignore" } })`;
const LEDGER = `env.RAILS_SANDBOX_RUN_DIR + "/ledger"`;
const BOOK = `fs.writeFileSync(${LEDGER}, "A");`;
const BOOKED_JOBS_EXIST = `
  const { items } = await call("repairer.jobs.list");
  if (fs.existsSync(${LEDGER}) && !items.some((job) => job.external_id === "A")) {
    console.log("A is booked, and has no job");
    process.exit(4);
  }`;

test.for([
  ["before its write", `${BOOK} await ${OPEN};`, "failed check_failed"],
  ["after its write", `await ${OPEN}; ${BOOK}`, "passed"],
])("a command that books %s, where it may give up", async ([, source, verdict]) => {
  const flags = ["--deep", "--only", "outage,revoked_key", ...checking(BOOKED_JOBS_EXIST)];
  const result = await drillAsData([...flags, ...script(source)]);
  expect(statuses(result)).toEqual([verdict, verdict]);
  expect(result.cases[0].check_output).toBe(verdict === "passed" ? "" : "A is booked, and has no job\n");
  // The check's own read is not among them.
  expect(result.clean.calls).toBe(1);
});

test("the summary shows the check's output, and points to --check only if there is none", async () => {
  const flags = ["--deep", "--only", "outage"];
  const [without, withIt] = await Promise.all([
    drill([...flags, ...script(`await ${OPEN};`)]),
    drill([...flags, ...checking(BOOKED_JOBS_EXIST), ...script(`${BOOK} await ${OPEN};`)]),
  ]);
  expect(without).toMatchObject({ code: 0, stdout: expect.stringContaining("add --check 'COMMAND'") });
  expect(withIt).toMatchObject({ code: 1, stdout: expect.stringContaining("Check   A is booked, and has no job") });
  expect(withIt.stdout).not.toContain("add --check");
});

test.for([
  ["echo no books; exit 3", /With no trouble at all, the check exited with 3[^]*no books/],
  ["sleep 600", /the check was still running after --patience/],
])("the check '%s' stops the drill at its clean run", async ([check, message]) => {
  const { code, stdout, stderr } = await drill(["--patience", "1", "--check", check, ...script(`await ${OPEN};`)]);
  expect([code, stdout + stderr]).toEqual([1, expect.stringMatching(message)]);
});

test("the check runs in every run, while the app is up", async () => {
  const file = counterFile();
  const check = checking(`fs.appendFileSync(${file}, await (await fetch(env.RAILS_SANDBOX_APP_URL)).text());`);
  const flags = ["--app", appDoing(`await again(() => ${OPEN});`), ...check, "--only", "error"];
  expect(statuses(await drillAsData([...flags, ...waitingFor(20_000)]))).toEqual(["passed"]);
  expect(readFileSync(JSON.parse(file), "utf8")).toBe("111");
});

test.for([
  [`await ${OPEN}; ${BOOK}`, 0, ""],
  [BOOK, 4, "A is booked, and has no job\n"],
  [`${BOOK} process.exit(7);`, 7, "A is booked, and has no job\n"],
  // A fault that the test has left doesn't meet an observer.
  [`await call("/__sandbox/faults.insert", { method: "*", effect: { type: "error" } });`, 0, ""],
])("exec --check after %s", async ([source, code, stdout]) => {
  const result = await run("node", [CLI, "exec", ...checking(BOOKED_JOBS_EXIST), ...script(source)]);
  expect(result).toMatchObject({ code, stdout });
});
