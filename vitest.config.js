import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["tests/wire/**/*.test.js", "examples/vitest/*.test.ts"],
    globalSetup: "tests/wire/support/shared-server.js",
    // These only end a test that hangs. No test asserts on speed.
    testTimeout: 90_000,
    hookTimeout: 90_000,
    expect: { poll: { timeout: 30_000, interval: 50 } },
    maxWorkers: 3,
  },
});
