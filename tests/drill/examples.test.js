import { expect, test } from "vitest";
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
