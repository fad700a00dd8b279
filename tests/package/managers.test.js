// The tarball under the package managers that don't lay out node_modules as npm does.
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, onTestFinished, test } from "vitest";
import { launch } from "../wire/support/processes.js";
import { install, pack, succeed, tool } from "./support/project.js";

let packed;

beforeAll(async () => {
  packed = await pack();
  return packed.remove;
});

test.for([
  ["pnpm", "node_modules/.pnpm"],
  ["yarn", ".pnp.cjs"],
])("%s installs it with no build to approve, and runs the library and the command", async ([manager, layout]) => {
  const { installLog, ...options } = await install(packed, manager);
  expect(existsSync(join(options.cwd, layout))).toBe(true);
  expect(installLog).not.toMatch(/prepare|build script|must be built/i);

  for (const file of ["import.mjs", "require.cjs"]) {
    expect((await succeed(tool(manager), ["node", file], options)).stdout).toBe("passed\n");
  }

  const server = launch(tool(manager), ["rails-sandbox", "serve", "--port", "0", "--data", "kept"], options);
  onTestFinished(() => server.stop());
  const [, url] = await server.printed(/ready at (\S+)/);
  const demo = await succeed(tool(manager), ["rails-sandbox", "demo", "--url", url], options);
  expect(demo.stdout).toContain("reconciled: 1099.00 NZD");
  expect(readdirSync(join(options.cwd, "kept"), { recursive: true })).toContainEqual(
    expect.stringMatching(/\.sqlite$/),
  );
});
