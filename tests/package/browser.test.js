// The engine from the tarball, through a bundler, in Chromium.
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { join } from "node:path";
import { build } from "esbuild";
import { beforeAll, expect, onTestFinished, test } from "vitest";
import { useBrowser } from "../wire/support/browser.js";
import { install, pack, succeed, tool } from "./support/project.js";

const open = useBrowser();
let cwd;

beforeAll(async () => {
  const packed = await pack();
  ({ cwd } = await install(packed, "npm"));
  return packed.remove;
});

async function serveFolder(folder) {
  const server = createServer(async (request, response) => {
    const content = await readFile(join(folder, request.url)).catch(() => undefined);
    response.writeHead(content ? 200 : 404, {
      "content-type": request.url.endsWith(".js") ? "text/javascript" : "text/html",
    });
    response.end(content);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  return `http://127.0.0.1:${server.address().port}`;
}

async function readJob(options) {
  const sandbox = await window.createSandbox(options);
  return sandbox.tenant().repairer.call("repairer.jobs.get", { identity: { external: "CCC-2026-04817" } });
}

test("Vite needs no configuration", async () => {
  await succeed(tool("vite"), ["build"], { cwd });
  const page = await open(`${await serveFolder(join(cwd, "dist"))}/index.html`);
  expect((await page.evaluate(readJob)).external_id).toBe("CCC-2026-04817");
});

// Vite 7's dev server does just this to a dependency, and answers an unknown path with the page.
test("moved into Vite's cache, it still finds its wasm", async () => {
  const stdin = { contents: 'export * from "rails-sandbox/engine"', resolveDir: cwd };
  await build({ stdin, outfile: join(cwd, "node_modules/.vite/deps/engine.js"), bundle: true, format: "esm" });
  const page = await open(`${await serveFolder(cwd)}/package.json`, { expectedErrors: /status of 404/ });
  await page.evaluate('import("/node_modules/.vite/deps/engine.js").then((it) => void Object.assign(window, it))');
  await expect(page.evaluate(readJob, { wasmUrl: "/index.html" })).rejects.toThrow("/index.html is not a wasm file");
  expect((await page.evaluate(readJob)).external_id).toBe("CCC-2026-04817");
});

test("esbuild, which copies no wasm by itself, is told the fix, and the fix works", async () => {
  const contents = `window.createSandbox = require("rails-sandbox/engine").createSandbox;
    window.wasmUrl = require("rails-sandbox/engine.wasm");`;
  const outdir = join(cwd, "esbuilt");
  const stdin = { contents, resolveDir: cwd };
  await build({ stdin, outdir, bundle: true, loader: { ".wasm": "file" } });
  const page = await open(`${await serveFolder(outdir)}/stdin.js`, { expectedErrors: /status of 404/ });
  await page.addScriptTag({ url: "/stdin.js" });

  await expect(page.evaluate(readJob)).rejects.toThrow("pass its address as wasmUrl");
  await expect(page.evaluate(readJob, { wasmUrl: "/none" })).rejects.toThrow("/none answered 404");
  const wasmUrl = await page.evaluate("wasmUrl");
  expect((await page.evaluate(readJob, { wasmUrl })).external_id).toBe("CCC-2026-04817");
});
