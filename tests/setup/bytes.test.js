// The bytes of the project's files, which git on Windows would change.
import { createHash } from "node:crypto";
import { cpSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { root, run, scratchFolder } from "../wire/support/processes.js";

/** Of what `sha256sum` prints for each sample's files. A new sample adds a line, and no line ever changes. */
const SAMPLES = {
  1: "81820b9c554c5c74",
  "1-wal": "217773abb9b8113d",
  2: "971ba0d287fa7d08",
  3: "9b6be799279ad980",
  4: "af11705d6e53750e",
  "known-1": "7a71c49215be1d6a",
};

const sha256 = (bytes) => createHash("sha256").update(bytes).digest("hex");

function digestOf(sample) {
  const isOurs = (name) => statSync(join(sample, name)).isFile() && !name.endsWith(".DS_Store");
  const files = readdirSync(sample, { recursive: true }).filter(isOurs).toSorted();
  return sha256(files.map((name) => `${sha256(readFileSync(join(sample, name)))}  ${name}\n`).join("")).slice(0, 16);
}

function samplesIn(project) {
  const folder = join(project, "tests/formats");
  const names = readdirSync(folder).filter((name) => statSync(join(folder, name)).isDirectory());
  return Object.fromEntries(names.map((name) => [name, digestOf(join(folder, name))]));
}

test("the samples of stored formats are as their releases wrote them", () => {
  expect(samplesIn(root)).toEqual(SAMPLES);
});

test("a clone that asks for CRLF gets every file as it is", async () => {
  const cwd = scratchFolder();
  const texts = [".ci/run", "openapi.json", "js/client.ts", "docs/api-reference.md", "src/lib.rs"];
  for (const path of [".gitattributes", "tests/formats", ...texts])
    cpSync(join(root, path), join(cwd, path), { recursive: true });
  const savedOnWindows = "tests/formats/1/saved-on-windows.json";
  writeFileSync(join(cwd, savedOnWindows), "{}\r\n");
  for (const args of [["init"], ["add", "."], ["checkout-index", "--all", "--prefix=clone/"]])
    expect((await run("git", ["-c", "core.autocrlf=true", ...args], { cwd })).code).toBe(0);

  const read = (path) => readFileSync(join(cwd, "clone", path), "utf8");
  expect(texts.filter((path) => read(path).includes("\r"))).toEqual([]);
  expect(read(savedOnWindows)).toBe("{}\r\n");
  rmSync(join(cwd, "clone", savedOnWindows));
  expect(samplesIn(join(cwd, "clone"))).toEqual(SAMPLES);
});
