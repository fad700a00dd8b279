import { readFileSync } from "node:fs";
import { join } from "node:path";
import { JSDOM } from "jsdom";
import { expect, test } from "vitest";
import { run, scratchFolder } from "../wire/support/processes.js";
import { ADD_BLINDLY, drill, drillAsData, outcomes, script } from "./support.js";

test("failures are grouped by cause", async () => {
  const junit = join(scratchFolder(), "new folder/drill.xml");
  const { code, stdout } = await drill(["--only", "error", "--only", "*_response", "--junit", junit, ...ADD_BLINDLY]);
  expect(stdout).toContain("✗ A retry repeats a write (2 cases)");
  expect(stdout).toContain('2 parts "Radiator" on job CCC-2026-04817, where the clean run has 1');
  expect(stdout).toMatch(
    /\d s {2}repairer.jobs.parts.insert for \S+ → 503 {2}← lost_response\n +[\d.]+ s {2}repairer.jobs.parts.insert for \S+ → 200\n/,
  );
  expect(stdout).toMatch(
    /3 cases: 1 passed, 2 failed from 1 cause.\nNot tested: 5 of the 8 cases, webhooks.*\nNor .*\n$/,
  );
  expect(code).toBe(1);
  const { document } = new JSDOM(readFileSync(junit, "utf8"), { contentType: "text/xml" }).window;
  expect([document.querySelectorAll("testcase").length, document.querySelectorAll("failure").length]).toEqual([3, 2]);
});

test("the command under Again runs that case alone when it is pasted into a shell", async () => {
  const cwd = scratchFolder();
  const app = `node -e 'require("http").createServer().listen(process.env.PORT)' "it's $HOME"`;
  const odd = ["", "a b", "it's", "$HOME", "*", "100%\\n", "=x", "-\n\u001b\u202e!é"];
  const checking =
    script(`if (JSON.stringify(process.argv.slice(1)) !== ${JSON.stringify(JSON.stringify(odd))}) process.exit(1);
    const [order] = (await call("supplier.procurements.list")).items;
    await call("supplier.procurements.confirm", { id: order.id });`);
  const flags = [
    "--as",
    "supplier",
    "--scenario",
    "awaiting-confirmation",
    "--app",
    app,
    "--patience",
    "2",
    "--html",
    "drill.html",
  ];
  const { stdout } = await drill([...flags, "--only", "error", "--skip", "*.list", ...checking, "--", ...odd], { cwd });
  const [, again] = /^ {2}Again +(.*)$/m.exec(stdout);
  const page = () => readFileSync(join(cwd, "drill.html"), "utf8");
  const before = page();
  expect(new JSDOM(before).window.document.querySelector(".again").textContent).toBe(again);
  expect(await run("sh", ["-c", again], { cwd })).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/^✗ A 503 is not retried[^]*\n1 case: 0 passed, 1 failed/),
  });
  expect(page()).toBe(before);
});

test("--list names the troubles that fit each call of one side, and a poll counts once", async () => {
  const both = script(`
    for (let poll = 0; poll < 3; poll++) await call("repairer.jobs.list");
    const { items } = await call("supplier.procurements.list");
    await call("supplier.procurements.confirm", { id: items[0].id });`);
  const ids = async (...flags) =>
    (await drillAsData(["--list", "--scenario", "awaiting-confirmation", ...flags, ...both])).cases.map(({ id }) => id);
  const ofRead = ["error", "rate_limit", "dropped_request", "malformed", "no_answer"].map(
    (it) => `${it}/repairer.jobs.list/1`,
  );
  expect(await ids()).toEqual([...ofRead, "small_pages/repairer.jobs.list", "unknown_fields"]);
  expect(await ids("--as", "supplier", "--skip", "*.list,unknown_fields")).toHaveLength(7);
});

test("random tenants, references and resets cause no false failure, and hide no true one", async () => {
  const varying = script(`
    const tenant = crypto.randomUUID();
    const job = { identity: { external: "R" + Math.random() }, if: { exists: "ignore" }, claim_number: "C" + process.pid };
    await call("/__sandbox/world.reset", { random_seed: 1 }, tenant);
    const { id } = await again(() => call("repairer.jobs.insert", job, tenant));
    if (id !== "5e7b2322-d8a2-4abd-8688-4d42de3748c8") process.exit(9);
    await again(() => call("repairer.jobs.parts.insert", { identity: job.identity, parts: [{ name: "Hood" }] }, tenant));
    await call("/__sandbox/world.reset", {}, tenant);`);
  expect(outcomes(await drillAsData(["--only", "error,lost_response", ...varying]))).toEqual([
    "error/repairer.jobs.insert/1 passed",
    "lost_response/repairer.jobs.insert/1 passed",
    "error/repairer.jobs.parts.insert/1 passed",
    "lost_response/repairer.jobs.parts.insert/1 blind_retry",
  ]);
});

test("a failure that the command swallows shows in the world", async () => {
  const swallowing = script(
    `await call("repairer.jobs.update", { identity, data: { claim_number: "NEW" } }).catch(() => {});`,
  );
  const { cases } = await drillAsData(["--only", "error", ...swallowing]);
  expect(cases).toMatchObject([
    {
      cause: "no_retry",
      problems: ["the job CCC-2026-04817 has claim number TMI-8841207, where the clean run has NEW"],
    },
  ]);
});

test("a command that never exits is ended", async () => {
  const lingering = script(
    `await call("businesses.list").catch(() => (setInterval(() => {}, 99), call("businesses.list")));`,
  );
  const result = await drillAsData(["--patience", "1", "--only", "error", ...lingering]);
  expect(outcomes(result)).toEqual(["error/businesses.list/1 never_exits"]);
});

test("a retry that has lost a header is told so", async () => {
  const forgetful = script(`await call("businesses.list").catch(async () => {
    const { ok } = await fetch(env.RAILS_SANDBOX_URL + "/api/2026-01/businesses.list", { method: "POST", body: "{}" });
    process.exit(ok ? 0 : 1);
  });`);
  expect((await drillAsData(["--only", "error", ...forgetful])).cases[0].problems[0]).toBe(
    "the retry of businesses.list had no authorization or partly-integration-id header, and got 401",
  );
});

test("--bail stops at the first failure", async () => {
  const { code, cases } = await drillAsData(["--bail", "--only", "error,*_response", ...ADD_BLINDLY]);
  expect([code, ...cases.map(({ status }) => status)]).toEqual([1, "passed", "failed", "skipped"]);
});

test("the core says which side a call is for, in whatever form the tenant is named", async () => {
  const installing = script(`
    const world = await call("/__sandbox/world.export");
    const [{ access_code }] = world.access_codes;
    world.access_codes[0].business_id = world.credentials[1].business_id;
    await call("/t/a%20b/__sandbox/world.import", world);
    await call("integrations.insert", { client_id: "partly_client_demo", client_secret: "secret_demo_8f3a", access_code }, "a b");
    await call("businesses.list");
    await call("repairer.jobs.lists").catch(() => {});`);
  const ids = async (side) =>
    (await drillAsData(["--list", "--only", "error", "--as", side, ...installing])).cases.map(({ id }) => id);
  expect(await ids("supplier")).toEqual(["error/integrations.insert/1"]);
  expect(await ids("repairer")).toEqual(["error/businesses.list/1"]);
});

test.for([
  [script(`console.log("my own words"); process.exit(4);`), 1, /exited with 4[^]*my own words/],
  [script(""), 1, /RAILS_SANDBOX_URL/],
  [script(`await call("supplier.procurements.list");`), 1, /--as/],
  [["--", "no-such-command"], 127, /no command "no-such-command"/],
  [["--only", "lost", ...ADD_BLINDLY], 2, /"lost" matches no case/],
  [["--scenario", "hard", ...ADD_BLINDLY], 2, /--scenario is "hard".*hard-day/],
  [["--jobs", "0", ...ADD_BLINDLY], 2, /--jobs takes/],
  [["--jobs", "2", "--port", "0", ...ADD_BLINDLY], 2, /one URL, so they can't overlap/],
  [["--html", ".", ...ADD_BLINDLY], 2, /--html: can't write/],
  [["--junit", ".", ...ADD_BLINDLY], 2, /--junit: can't write/],
])("mistake %# is named, and no case runs", async ([args, code, message]) => {
  expect(await drill(args)).toMatchObject({ code, stdout: "", stderr: expect.stringMatching(message) });
});
