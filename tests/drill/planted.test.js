// Each bug that is planted in the pytest example must be named by its own trouble.
import { expect, test } from "vitest";
import { TROUBLES } from "../../js/drill/troubles/index.ts";
import { readPage } from "../wire/support/pages.js";
import { IN_FLASK, IN_PYTEST } from "./planted-bugs.js";
import { expectNamed, quickTest, troubleOf } from "./planting.js";

test.concurrent.for(IN_PYTEST)("%s under %s", (bug, context) => {
  const patience = /no_(body_)?timeout/.test(bug[0]) ? ["--patience", "3"] : [];
  return expectNamed("pytest", [...patience, ...quickTest("test_repairer", "test_happy_path")], bug, context);
});

test("every trouble is in the manual's table, and has a planted bug", () => {
  const names = TROUBLES.map(({ name }) => name);
  const rows = readPage("docs/drill-reference.md").split("## The troubles")[1].split("\n## ")[0];
  const documented = [...rows.matchAll(/^\| (`.*?) \|/gm)].flatMap(([, cell]) => cell.match(/\w+/g));
  expect(documented.toSorted()).toEqual(names.toSorted());
  const planted = new Set([...IN_PYTEST, ...IN_FLASK].map(troubleOf));
  // These are planted in scripts, in recovery.test.js and deep.test.js.
  expect(names.filter((trouble) => !planted.has(trouble))).toEqual(["recovery", "cancelled_order", "late_update"]);
});
