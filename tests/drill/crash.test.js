// A crash must not be held against an app merely because it was down.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "vitest";
import { scratchFolder } from "../wire/support/processes.js";
import { drillAsData, isAlive, PRELUDE, script, statuses } from "./support.js";

const ADD = `await call("repairer.jobs.parts.insert", { identity, parts: [{ name: "Radiator" }] });`;
const ADD_ONCE = `if ((await call("repairer.jobs.parts.list", { identity })).items.length === 6) ${ADD}`;
const MARK = `const mark = env.RAILS_SANDBOX_RUN_DIR + "/mark"; const wasMarked = fs.existsSync(mark); fs.writeFileSync(mark, "");`;
const POST = (options = "") =>
  `if (!(await fetch(env.RAILS_SANDBOX_APP_URL + "/estimates", { method: "POST", ${options} })).ok) process.exit(1);`;

/** Drills an app that does `work` before it answers. */
async function crashing(work, command, first = "") {
  const folder = scratchFolder();
  const [file, pids] = [join(folder, "app.mjs"), join(folder, "pids")];
  const source = `${PRELUDE} fs.appendFileSync(${JSON.stringify(pids)}, process.pid + " "); ${first}
    (await import("node:http")).createServer(async (_, response) => { ${work} response.end(); }).listen(Number(env.PORT), "127.0.0.1");`;
  writeFileSync(file, source);
  const result = await drillAsData([
    "--deep",
    "--only",
    "crash_after_write",
    "--app",
    `node "${file}"`,
    ...script(command),
  ]);
  return { ...result, left: readFileSync(pids, "utf8").trim().split(" ").map(Number).filter(isAlive) };
}

test.for([
  ["looks before it writes", "passed", ADD_ONCE, POST()],
  ["writes blindly", "failed repeats_after_crash", ADD, POST()],
  [
    "refuses a repeated request",
    "warning request_cut_off",
    `${MARK} if (wasMarked) response.statusCode = 409; else ${ADD}`,
    POST(),
  ],
  [
    "is slower to start than its test waits",
    "warning slow_restart",
    ADD_ONCE,
    POST("signal: AbortSignal.timeout(2000)"),
    `${MARK} if (wasMarked) await sleep(2000);`,
  ],
  ["leaves the write to its test", "passed", "", `${ADD} ${POST()}`],
])("an app that %s: %s", async ([, verdict, work, command, first], { expect }) => {
  const result = await crashing(work, command, first);
  expect([statuses(result), result.left]).toEqual([[verdict], []]);
});
