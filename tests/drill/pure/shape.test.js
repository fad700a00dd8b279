// The drill's folders keep to the shape that docs/architecture.md gives.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import { expect, test } from "vitest";
import { TROUBLES } from "../../../js/drill/troubles/index.ts";
import { root } from "../../wire/support/processes.js";

const DRILL = join(root, "js/drill");
const SOURCES = readdirSync(DRILL, { recursive: true })
  .filter((path) => path.endsWith(".ts"))
  .map((path) => [path, readFileSync(join(DRILL, path), "utf8")]);

const partOf = (path) => path.split(sep)[0].replace(/\.[jt]s$/, "");

/** What each part may import, besides `model`, `trace` and `words`. */
const MAY_IMPORT = {
  words: [],
  trace: [],
  model: ["clean"],
  clean: [],
  checks: ["clean"],
  diagnose: ["checks"],
  troubles: ["checks", "diagnose"],
  plan: ["troubles"],
  run: ["clean", "checks"],
  confirm: ["clean", "diagnose", "troubles", "run"],
  known: ["plan"],
  report: ["clean", "diagnose", "troubles", "plan", "known"],
  drill: ["clean", "diagnose", "plan", "run", "confirm", "known", "report"],
};

test("imports point one way", () => {
  const wrong = SOURCES.flatMap(([path, source]) => {
    const allowed = ["..", "model", "trace", "words", partOf(path), ...MAY_IMPORT[partOf(path)]];
    const imported = [...source.matchAll(/from "(\..*?)"/g)].map(([, target]) => join(dirname(path), target));
    return imported.filter((target) => !allowed.includes(partOf(target))).map((target) => `${path} imports ${target}`);
  });
  expect(wrong).toEqual([]);
});

test("only troubles/ names a trouble", () => {
  // The word "error" has other uses, such as for a severity.
  const names = TROUBLES.filter(({ name }) => name !== "error").map(({ name }) => `["'\`.]${name}\\b`);
  const naming = SOURCES.filter(([, source]) => new RegExp(names.join("|")).test(source));
  expect(new Set(naming.map(([path]) => partOf(path)))).toEqual(new Set(["troubles"]));
});
