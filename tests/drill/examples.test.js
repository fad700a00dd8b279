import { join } from "node:path";
import { expect, test } from "vitest";
import { root } from "../wire/support/processes.js";
import { drillAsData, PYTEST } from "./support.js";

const VITEST = [
  "node",
  "node_modules/vitest/vitest.mjs",
  "run",
  "--config",
  "tests/drill/example.config.js",
  "--configLoader",
  "native",
  "-t",
  "happy",
];

const notPassed = (cases) =>
  cases.filter(({ status }) => status !== "passed").map(({ id, status }) => `${id} ${status}`);

test("the pytest example passes the whole deep drill, with the two warnings that its README names", async () => {
  const { code, cases } = await drillAsData(["--deep", "--jobs", "3", "--", ...PYTEST, "examples/pytest"]);
  expect([code, notPassed(cases)]).toEqual([0, ["lost_event/3 warning", "odd_cents warning"]]);
  expect(new Set(cases.map(({ trouble }) => trouble)).size).toBe(35);
});

// Its test runner is slow to start, so this takes each trouble at one call.
test("the Vitest example passes", async () => {
  const only =
    "*parts.insert,small_pages/*jobs.list,unknown_fields,*_event,swapped_events/2,concurrent_duplicate,bare_statuses";
  const flags = ["--deep", "--jobs", "3", "--only", only, "--skip", "lost_event,early_event/*jobs.insert"];
  const { code, cases } = await drillAsData([...flags, "--", ...VITEST]);
  expect([code, notPassed(cases), new Set(cases.map(({ trouble }) => trouble)).size]).toEqual([0, [], 31]);
});

// All of its cases take minutes, so this takes a trouble of each sort, and those that the planted bugs fail.
test("the Flask example passes, with its two processes started for each run", async () => {
  const plain = "lost_response/*/1,no_answer/*parts.insert/1,rate_limit/*reconcile/2,duplicate_event,tampered_event";
  const crashes = "crash_after_write/*.insert/1,crash_after_event/*order_confirmed/1";
  const supplier =
    "declined_order/*/1,dropped_line/*/1,back_order/*/1,added_freight/*/1,late_quotes/*/1,null_decline/*/1,late_update/*/1";
  const only = [plain, crashes, supplier].join();
  const flags = [
    "--deep",
    "--strict",
    "--jobs",
    "auto",
    "--only",
    only,
    "--app",
    "flask run --port $PORT",
    "--worker",
    "python worker.py",
    "--check",
    "python check_books.py",
  ];
  const cwd = join(root, "examples/flask");
  const { code, cases } = await drillAsData([...flags, "--", "pytest", "-q", "-p", "no:cacheprovider"], { cwd });
  expect([code, notPassed(cases), cases.length]).toEqual([0, [], 19]);
});
