// Runs `compare` on altered copies of our own document.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { tenant, url } from "./api.js";
import { readPage } from "./pages.js";
import { run, scratchFolder } from "./processes.js";
import { CLI } from "./server.js";

export const pathOf = (method) => `/api/2026-01/${method}`;
export const json = (schema) => ({ content: { "application/json": { schema } } });
export const named = (name) => ({ $ref: `#/components/schemas/${name}` });

export function altered(change = () => {}) {
  const document = JSON.parse(readPage("openapi.json"));
  change(document.components.schemas, document);
  return document;
}

export function compareText(text, ...flags) {
  const file = join(scratchFolder(), "vendor api");
  writeFileSync(file, text);
  return run("node", [CLI, "compare", file, ...flags]);
}

/** Each finding as a line, by kind. */
export async function compare(document, world, write = JSON.stringify) {
  const { code, stdout, stderr } = await compareText(write(document), "--url", url, "--tenant", world.name, "--json");
  expect(stdout, stderr).toMatch(/^\{/);
  const found = { code };
  for (const { kind, method, path, reason } of JSON.parse(stdout).findings)
    (found[kind] ??= []).push([method, path, reason].filter(Boolean).join(" "));
  return found;
}

export async function worldAfter(...calls) {
  const world = tenant();
  for (const [method, body] of calls) await world.call(method, body);
  return world;
}
