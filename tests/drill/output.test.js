// The files that a drill writes, and what it says when it is cut short.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { JSDOM } from "jsdom";
import { expect, test } from "vitest";
import { launch, scratchFolder } from "../wire/support/processes.js";
import { ADD_BLINDLY, CLI, counterFile, drill, script } from "./support.js";

function files() {
  const [junit, html] = ["drill.xml", "drill.html"].map((name) => join(scratchFolder(), name));
  const read = (file, contentType) => new JSDOM(readFileSync(file, "utf8"), { contentType }).window.document;
  return {
    flags: ["--junit", junit, "--html", html],
    xml: () => read(junit, "text/xml"),
    page: () => read(html, "text/html"),
  };
}

const textsIn = (parent, selector) => [...parent.querySelectorAll(selector)].map((it) => it.textContent.trim());

function totalsIn(xml) {
  const suite = xml.querySelector("testsuite");
  expect(suite.getAttribute("time")).toMatch(/^\d+\.\d{3}$/);
  return Object.fromEntries(
    ["tests", "failures", "errors", "skipped"].map((it) => [it, Number(suite.getAttribute(it))]),
  );
}

test("the page has the grid and each failure's timeline, and a user's text stays text everywhere", async () => {
  const external = "A\n9 cases: 9 passed\u001b[2J\u202e<script>alert(1)</script>";
  const shown = String.raw`A\n9 cases: 9 passed\u001b[2J\u202e<script>alert(1)</script>`;
  const blind = script(`const job = { identity: { external: ${JSON.stringify(external)} } };
    console.log("</pre><img src=x>");
    await again(() => call("repairer.jobs.insert", { ...job, if: { exists: "ignore" } }));
    await again(() => call("repairer.jobs.parts.insert", { ...job, parts: [{ name: "Hood" }] }));`);
  const { flags, xml, page } = files();
  const { stdout } = await drill(["--only", "error,lost_response", ...flags, ...blind]);
  expect(stdout).toContain(`2 parts "Hood" on job ${shown}, where`);
  expect(totalsIn(xml())).toEqual({ tests: 4, failures: 1, errors: 0, skipped: 0 });

  const document = page();
  expect([...document.querySelectorAll(".grid tr")].map((row) => textsIn(row, "th, td"))).toEqual([
    ["call", "error", "lost_response"],
    ["repairer.jobs.insert", "✓", "✓"],
    ["repairer.jobs.parts.insert", "✓", "✗"],
  ]);
  const failure = document.querySelector(document.querySelector(".grid a").getAttribute("href"));
  expect(textsIn(failure, "li")[0]).toContain(shown);
  expect(textsIn(failure, ".timeline td:last-child").map((it) => it.replace(/ for A.* →/, " →"))).toEqual([
    "repairer.jobs.insert → 200",
    "repairer.jobs.parts.insert → 503 ← lost_response",
    "repairer.jobs.parts.insert → 200",
    "the command passed",
  ]);
  expect(document.querySelector("script, [src], link")).toBeNull();
});

test.for([
  ["SIGINT", 130],
  ["SIGTERM", 143],
])("after %s it tells what it had found", async ([signal, code]) => {
  // Two clean runs, the first case and its proof, and then the second case.
  const stalling = script(`if (countRun(${counterFile()}) === 6) await sleep(600_000); await call("businesses.list");`);
  const { flags, xml, page } = files();
  const drilling = launch("node", [CLI, "drill", "--only", "error,malformed", ...flags, ...stalling]);
  await drilling.printed(/1\/2 failed/);
  drilling.child.kill(signal);
  expect(await drilling.finished).toMatchObject({
    code,
    stdout: expect.stringMatching(
      /^✗ A 503 is not retried[^]*was interrupted[^]*0 passed, 1 failed from 1 cause, 1 skipped/,
    ),
  });
  expect(totalsIn(xml())).toEqual({ tests: 3, failures: 1, errors: 1, skipped: 1 });
  expect(xml().querySelector('[name="clean run"]')).toBeNull();
  expect(textsIn(page(), "h1")).toEqual(["The drill did not finish"]);
});

test("the files say why a drill stopped before its cases", async () => {
  const { flags, xml, page } = files();
  expect((await drill(["--only", "eror", ...flags, ...ADD_BLINDLY])).code).toBe(2);
  expect(textsIn(page(), "main")[0]).toContain('--only "eror" matches no case');
  expect(xml().querySelector("error").getAttribute("message")).toContain('--only "eror" matches no case');
});

test("--list writes its cases as skipped", async () => {
  const { flags, xml } = files();
  expect((await drill(["--list", ...flags, ...ADD_BLINDLY])).code).toBe(0);
  expect(totalsIn(xml())).toEqual({ tests: 8, failures: 0, errors: 0, skipped: 8 });
});
