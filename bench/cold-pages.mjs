// What the Worker answers by itself, as the first request of an isolate. Cloudflare's free plan allows 10 ms of CPU.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { workerdCommand } from "../scripts/lib/workerd.mjs";
import { inTurn, spread } from "./figures.mjs";
import { millisOf, send } from "./http.mjs";
import { PLAN } from "./plan.mjs";

const SEARCH_WITH_TYPO = "/docs/search?q=why+is+my+webhok+not+arriving";
const PATHS = [
  "/health",
  "/docs",
  "/docs/api-reference/repairer.jobs.insert",
  "/openapi.json",
  "/llms-full.txt",
  "/docs/search?q=retry+webhook",
  SEARCH_WITH_TYPO,
];

/**
 * The table is part of the manual, and the search does not correct a word that the manual has.
 * @param {string} path
 */
const labelOf = (path) => (path === SEARCH_WITH_TYPO ? "a search for six words, one misspelt" : `\`${path}\``);

/** @param {string} path @returns {Promise<number[]>} the milliseconds of the first answer, and of the second */
async function firstAnswers(path) {
  const folder = mkdtempSync(join(tmpdir(), "rails-sandbox-bench-"));
  const child = spawn(...workerdCommand({ folder, port: 0 }), { stdio: ["ignore", "pipe", "inherit"] });
  const exited = once(child, "exit");
  try {
    const [line] = await once(child.stdout, "data");
    const get = () => send(`http://127.0.0.1:${JSON.parse(line).port}${path}`);
    return [await millisOf(get), await millisOf(get)];
  } finally {
    child.kill("SIGKILL");
    await exited;
    rmSync(folder, { recursive: true, force: true });
  }
}

/** @returns {Promise<import("./page.mjs").Result>} */
export async function coldPages() {
  const seconds = new Map(PATHS.map((path) => [path, /** @type {number[]} */ ([])]));
  const firsts = await inTurn(PLAN.rounds, PATHS, async (path) => {
    const [first, second] = await firstAnswers(path);
    seconds.get(path)?.push(second);
    return first;
  });
  const rows = PATHS.map((path, at) => [labelOf(path), spread(firsts[at]), spread(seconds.get(path) ?? [])]);
  return { tables: { "Pages in a new isolate": [["page", "first request, ms", "second request, ms"], ...rows] } };
}
