// The package's types: those of the API from openapi.json, and the declarations of js/.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import openapiTypes, { astToString } from "openapi-typescript";
import { writeEntryFiles } from "./entry-files.mjs";
import { root, runAlongside } from "./shell.mjs";

/**
 * Where the wire takes a string or a number, the document says "string", for languages without unions.
 * @param {string} _key @param {any} value
 */
function withBothTypes(_key, value) {
  const other = value?.["x-also-accepts"];
  return other ? { ...value, type: [value.type, other].flat() } : value;
}

/**
 * Code that sends only `{url}` gets only that back, so its `job.images[0].url` must go on compiling.
 * @param {string} types
 */
const withReadableImageUrl = (types) => types.replace(/\bJobImage: string /, "JobImage: (string & { url: never }) ");

export async function buildTypes() {
  const document = JSON.parse(readFileSync(join(root, "openapi.json"), "utf8"), withBothTypes);
  // No editor shows a response's example, and they are large.
  for (const { post } of Object.values(document.paths)) delete post.responses[200].content["application/json"].example;
  const types = await openapiTypes(document, { defaultNonNullable: false, silent: true });
  mkdirSync(join(root, "js/generated"), { recursive: true });
  writeFileSync(join(root, "js/generated/openapi.ts"), withReadableImageUrl(astToString(types)));
  rmSync(join(root, "dist/types"), { recursive: true, force: true });
  await runAlongside("tsc", ["--project", "js", "--noCheck"]);
  // tsc indents by four spaces, which are a third of this file.
  const declarations = join(root, "dist/types/generated/openapi.d.ts");
  writeFileSync(declarations, readFileSync(declarations, "utf8").replaceAll(/(?<=^ *) {4}/gm, "\t"));
  writeEntryFiles();
}
