import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, inject, test } from "vitest";
import { send, url } from "./support/api.js";
import { codeBlocks, runShellExamples } from "./support/pages.js";
import { root, scratchFolder } from "./support/processes.js";
import { ownServer, projectWithPackage } from "./support/server.js";

const PAGES = readdirSync(join(root, "docs"))
  .filter((file) => file.endsWith(".md"))
  .map((file) => file.slice(0, -3));

/** The two hosts serve the same pages, so one of them is enough for the second shell. */
const SHELLS = inject("host") === "embedded" ? ["bash", "zsh"] : ["bash"];

test.for(PAGES.flatMap((page) => SHELLS.map((shell) => [page, shell])))(
  "the examples of %s run in %s as they are served",
  async ([page, shell]) => {
    const { text } = await send(`${url}/docs/${page}.md`);
    expect(text).not.toContain("localhost:8787");
    expect(["sh", "shell", "console"].flatMap((language) => codeBlocks(text, language))).toEqual([]);
    const { code, stderr, outputs } = await runShellExamples(text, { shell, cwd: projectWithPackage() });
    expect(code, `${stderr}${outputs.at(-1)}`).toBe(0);
    expect(outputs.join("")).not.toMatch(/"type": ?"(bad_request|unknown_method|internal)"/);
  },
);

test("every internal link and anchor leads somewhere", async () => {
  const fetched = new Map();
  const get = async (address) => fetched.get(address) ?? fetched.set(address, await send(address)).get(address);
  const links = new Set([`${url}/`, `${url}/llms.txt`]);
  for (const link of links) {
    const [address, anchor] = link.split("#");
    const { status, text, headers } = await get(address);
    expect(status, link).toBe(200);
    const isHtml = headers.get("content-type").startsWith("text/html");
    if (anchor && isHtml) expect(text.split(`id="${anchor}"`), link).toHaveLength(2);
    if (anchor || !/^text\/(html|markdown|plain)/.test(headers.get("content-type"))) continue;
    for (const [, target] of text.matchAll(isHtml ? /(?:href|src)="([^"]+)"/g : /\]\((http[^)]+)\)/g)) {
      const resolved = new URL(target, address);
      expect(resolved.origin, `${target} on ${address}`).toBe(url);
      links.add(resolved.href);
    }
  }
  for (const page of PAGES)
    expect([...links]).toEqual(expect.arrayContaining([`${url}/docs/${page}`, `${url}/docs/${page}.md`]));
});

test("the drill's guide keeps the anchors that releases have had", async () => {
  const released = `what-it-does drill-a-test drill-an-app check-your-own-books go-deep the-troubles how-a-case-is-judged
    read-the-results make-it-quick flags choose-cases processes how-much-it-finds what-each-check-cant-see`;
  const { text } = await send(`${url}/docs/drill`);
  expect(released.split(/\s+/).filter((anchor) => !text.includes(`id="${anchor}"`))).toEqual([]);
});

test("a page is HTML unless Markdown is asked for, and has an ETag for each", async () => {
  const get = (headers) => send(`${url}/docs/errors`, { headers });
  const [html, markdown] = [
    await get({ accept: "text/html, text/markdown;q=0.5" }),
    await get({ accept: "text/markdown, */*" }),
  ];
  expect([html.headers.get("content-type"), markdown.headers.get("content-type")]).toEqual([
    "text/html; charset=utf-8",
    "text/markdown; charset=utf-8",
  ]);
  expect(html.headers.get("vary")).toContain("Accept");
  expect((await send(`${url}/llms-full.txt`)).text).toContain(markdown.text);
  const tag = html.headers.get("etag");
  expect((await get({ "if-none-match": tag })).status).toBe(304);
  expect((await get({ "if-none-match": tag, accept: "text/markdown" })).status).toBe(200);
  expect(await send(`${url}/docs/webhook.md`)).toMatchObject({
    status: 404,
    text: expect.stringContaining("/docs/webhooks.md"),
  });
  expect((await send(`${url}/docs/search?q=${encodeURIComponent("<img src=x> retry")}`)).text).toContain(
    "&lt;img src=x&gt; retry",
  );
});

test("a search leads to headings that the pages have", async () => {
  for (const query of ["repairer.jobs.insert", "Cloudflare's limits", "start every tenant", "type job"]) {
    const { body } = await send(`${url}/docs/search?q=${query}`, { headers: { accept: "application/json" } });
    expect(body.items).toHaveLength(8);
    for (const [address, anchor] of body.items.map((hit) => hit.url.split("#")))
      expect((await send(address)).text, anchor).toContain(`id="${anchor}"`);
  }
});

test("a page that doesn't exist names the nearest, and the build's other files aren't served", async () => {
  expect(await send(`${url}/t/a/docs/webhook`)).toMatchObject({
    status: 404,
    text: expect.stringMatching(/<title>No such page .*Did you mean <a href="..\/..\/..\/docs\/webhooks">/s),
  });
  const paths = ["docs/layout", "docs/errors.html", "docs/contents.json", "generated/tool-schemas.json", "assets/"];
  for (const path of paths) expect((await send(`${url}/${path}`)).status, path).toBe(404);
});

test("each method has a page, with the types that it names, and keeps its anchor in the index", async () => {
  const [index, page] = await Promise.all(
    ["", "/repairer.jobs.parts.delete"].map((name) => send(`${url}/docs/api-reference${name}`)),
  );
  expect(index.text).toContain('/repairer.jobs.parts.delete" id="repairerjobspartsdelete"');
  expect(page.text.match(/<h\d id="[^"]+/g)).toEqual(['<h1 id="repairerjobspartsdelete', '<h2 id="type-part']);
  expect(page.text).toContain(`SANDBOX="${url}/t/try-`);
  expect(await send(`${url}/docs/api-reference/repairer.job.get.md`)).toMatchObject({
    status: 404,
    text: expect.stringContaining("/docs/api-reference/repairer.jobs.get.md"),
  });
  expect((await send(`${url}/docs/api-reference/layout`)).status).toBe(404);
});

test("no page wakes a tenant", async () => {
  const data = scratchFolder();
  const server = await ownServer({ data });
  const databases = () =>
    readdirSync(data, { recursive: true }).filter((file) => /TenantObject.[0-9a-f]{64}\.sqlite$/.test(file));
  for (const path of ["/", "/t/a/docs/quickstart", "/docs/search?q=job", "/llms.txt", "/openapi.json", "/health"])
    await send(server.url + path);
  expect(databases()).toEqual([]);
  await send(`${server.url}/__sandbox/world.get`, { method: "POST" });
  expect(databases()).toHaveLength(1);
});
