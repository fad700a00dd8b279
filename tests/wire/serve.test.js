import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { COMPATIBILITY_DATE } from "../../js/workerd.ts";
import { REPAIRER, send, tenant } from "./support/api.js";
import { readPage } from "./support/pages.js";
import { launch, run, scratchFolder } from "./support/processes.js";
import { CLI, ownServer } from "./support/server.js";

const serve = (...flags) => run("node", [CLI, "serve", ...flags]);

test("it runs the Worker as it is deployed", () => {
  expect(readPage("wrangler.toml")).toContain(`compatibility_date = "${COMPATIBILITY_DATE}"`);
});

test.for(["SIGINT", "SIGTERM"])("its first call works as printed, and %s leaves no process and no file", async (signal) => {
  const folder = scratchFolder();
  const server = launch("node", [CLI, "serve", "--port", "0"], { cwd: folder, env: { ...process.env, TMPDIR: folder } });
  onTestFinished(() => server.stop());
  const [, url, command] = await server.printed(/ready at (http:\/\/127\.0\.0\.1:\d+)[\s\S]*(curl [\s\S]*'\{\}')/);
  expect(server.output()).toContain(REPAIRER.api_key);
  expect((await run("bash", ["-c", command])).stdout).toContain("CCC-2026-04817");

  server.child.kill(signal);
  expect((await server.finished).code).toBe(0);
  expect(() => process.kill(-server.child.pid, 0)).toThrow("ESRCH");
  await expect(send(`${url}/health`)).rejects.toThrow("fetch failed");
  expect(readdirSync(folder)).toEqual([]);
});

test("a busy port, a folder in use and a wrong setting are each named", async () => {
  const data = join(scratchFolder(), "Ana's = worlds");
  const { url } = await ownServer({ data });
  expect(await serve("--port", new URL(url).port)).toMatchObject({ code: 3, stderr: expect.stringContaining("is already in use") });
  expect(await serve("--port", "0", "--data", data)).toMatchObject({ code: 3, stderr: expect.stringContaining(`in use by the sandbox at ${url}`) });
  expect(await serve("--port", "eighty")).toMatchObject({ code: 2, stderr: expect.stringContaining("--port takes a whole number") });
  const wrong = await run("node", [CLI, "serve", "--port", "0"], { env: { ...process.env, IDLE_SECONDS: "1h" } });
  expect(wrong).toMatchObject({ code: 3, stderr: expect.stringContaining("IDLE_SECONDS") });
});

test.for(["utf8", "utf16le"])("every tenant starts from a seed saved as %s with a byte-order mark", async (encoding) => {
  const source = tenant();
  await source.openJob("Māori-1");
  const seed = join(scratchFolder(), "my world.json");
  writeFileSync(seed, `\ufeff${JSON.stringify(await source.control("world.export"), undefined, 2).replaceAll("\n", "\r\n")}`, encoding);
  const { url } = await ownServer({ flags: ["--seed", seed] });
  for (const world of [tenant(url), tenant(url, "")]) {
    await world.ok("repairer.jobs.get", { identity: { external: "Māori-1" } });
    expect((await world.control("world.reset")).counts.jobs).toBe(2);
    expect((await world.control("world.reset", { scenario: "default" })).counts.jobs).toBe(1);
  }
});

test("a broken seed stops the start, with the path of the fault", async () => {
  const document = await tenant().control("world.export");
  document.jobs[0].site_id = crypto.randomUUID();
  const seed = join(scratchFolder(), "world.json");
  expect((await serve("--port", "0", "--seed", seed)).stderr).toContain("there is no such file");
  writeFileSync(seed, JSON.stringify(document));
  expect(await serve("--port", "0", "--seed", seed)).toMatchObject({ code: 3, stderr: expect.stringContaining("jobs[0].site_id") });
});
