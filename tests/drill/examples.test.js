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

test.for([
  ["pytest", [...PYTEST, "examples/pytest"]],
  ["Vitest", VITEST],
])("the %s example passes the whole drill", async ([, command]) => {
  const { code, cases } = await drillAsData(["--jobs", "3", "--", ...command]);
  expect(cases.filter(({ status }) => status !== "passed")).toEqual([]);
  expect(new Set(cases.map(({ trouble }) => trouble)).size).toBe(15);
  expect(code).toBe(0);
});

// All of its cases take a minute, so this takes a trouble of each sort.
test("the Flask example passes, with its app started for each run", async () => {
  const only = "lost_response,no_answer/*parts.insert/1,rate_limit/*reconcile/2,malformed/*baskets*/1,*_event";
  const flags = ["--strict", "--jobs", "auto", "--only", only, "--app", "flask run --port $PORT"];
  const cwd = join(root, "examples/flask");
  const { code, cases } = await drillAsData([...flags, "--", "pytest", "-q", "-p", "no:cacheprovider"], { cwd });
  expect([code, ...cases.map(({ status }) => status)]).toEqual([0, ...Array(16).fill("passed")]);
});
