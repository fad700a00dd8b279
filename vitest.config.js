import { defineConfig } from "vitest/config";

const WIRE = "tests/wire/**/*.test.js";

/** These test the command line, the library or a browser, or compare the hosts themselves, so one run is enough. */
const RUN_ONCE = [
  "tests/wire/{cli,serve,exec,engine,data-folder,library}*.test.js",
  "tests/wire/{console*,docs-browser,schemathesis,same-bodies}.test.js",
];

/** These break what lies under the Worker, or hold it to Cloudflare's limits. */
const WORKER_ONLY = ["tests/wire/cloudflare*.test.js"];

/** @typedef {import("vitest/node").ProjectConfig} ProjectConfig */

/** @param {string} name @param {ProjectConfig} test @returns {import("vitest/config").TestProjectConfiguration} */
const project = (name, test) => ({ extends: true, test: { name, ...test } });

/** @param {"embedded" | "workerd"} host @param {ProjectConfig} test */
const wireProject = (host, test) =>
  project(host, { provide: { host }, globalSetup: "tests/wire/support/shared-server.js", ...test });

// These clone and build again, which takes minutes: `vitest run --project install`, or WITH_INSTALL=1 beside the rest.
const wantsInstall = process.env.WITH_INSTALL === "1" || /--project[= ]install\b/.test(process.argv.join(" "));

export default defineConfig({
  test: {
    // These only end a test that hangs. No test asserts on speed.
    testTimeout: 90_000,
    hookTimeout: 90_000,
    expect: { poll: { timeout: 30_000, interval: 50 } },
    // Chromium itself crashes now and then. No other failure is tried again.
    retry: { count: 1, condition: /browser has been closed/ },
    // Many tests mostly wait, so fewer would leave even two cores idle.
    maxWorkers: 4,
    // A worker goes on to the next file with what it has loaded, so a test must undo what it changes in its process.
    isolate: false,
    projects: [
      wireProject("embedded", { include: [WIRE, "examples/vitest/*.test.ts"], exclude: WORKER_ONLY }),
      wireProject("workerd", { include: [WIRE], exclude: RUN_ONCE }),
      project("drill", { include: ["tests/drill/**/*.test.js"], testTimeout: 300_000, maxConcurrency: 3 }),
      project("package", { include: ["tests/package/**/*.test.js"] }),
      project("setup", { include: ["tests/setup/*.test.js"] }),
      project("web", { include: ["tests/web/*.test.js"] }),
      project("clients", { include: ["tests/clients/*.test.js"] }),
      ...(wantsInstall ? [project("install", { include: ["tests/install/**/*.test.js"] })] : []),
    ],
  },
});
