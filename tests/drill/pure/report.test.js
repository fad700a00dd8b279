// What a report shows of given verdicts.
import { readFileSync } from "node:fs";
import { JSDOM } from "jsdom";
import { expect, test } from "vitest";
import { CleanFailure } from "../../../js/drill/clean/record.ts";
import { failedAssertionIn } from "../../../js/drill/report/assertion.ts";
import { asHtml } from "../../../js/drill/report/html.ts";
import { asData } from "../../../js/drill/report/json.ts";
import { reportOf } from "../../../js/drill/report/model.ts";
import { asText } from "../../../js/drill/report/text.ts";
import { only, simulate } from "./simulation.js";
import {
  ADD,
  at,
  call,
  caseOf,
  event,
  EXPECTATION,
  extra,
  failing,
  judged,
  LIST,
  OPEN,
  ORDER,
  PLAN,
  SETTINGS,
  trace,
} from "./traces.js";

const COMMAND_LINE = {
  ours: ["rails-sandbox", "drill", "--app", "flask run --port $PORT"],
  program: ["pytest", "-k", "a and b"],
};

function reportOn(id, run, { stop, isStrict = false } = {}) {
  const troubled = caseOf(id);
  const results = new Map([[troubled, { troubled, trace: run, verdict: judged(id, run) }]]);
  const drilled = {
    settings: SETTINGS,
    plan: PLAN,
    clean: EXPECTATION,
    flakyCleanRuns: [],
    cases: [troubled],
    results,
    stop,
  };
  return reportOf(drilled, COMMAND_LINE, { isStrict }, 0);
}

/** The lines of one row of the summary, less their times. */
function rowOf(label, report) {
  const [, lines] = new RegExp(`^  ${label} +(.*(\n {10}.*)*)`, "m").exec(asText(report).join("\n"));
  return lines.split("\n").map((line) => line.replace(/^ *([\d.]+ s {2})?/, ""));
}

const textsIn = (report, selector) =>
  [...new JSDOM(asHtml(report)).window.document.querySelectorAll(selector)].map((it) => it.textContent.trim());

test("a client that retries nothing is shown one bug, and each case keeps its own cause", async () => {
  const report = await simulate([[ADD, "never"]], { pick: only("error", "server_error", "gateway_error") });
  expect(asText(report).filter((line) => /^(✗|\d)/.test(line))).toEqual([
    "✗ A 503 is not retried (3 cases)",
    "3 cases: 0 passed, 3 failed from 1 cause.",
  ]);
  const { cases, causes } = asData(report);
  expect(cases.map(({ cause }) => cause)).toEqual(["no_retry", "no_retry_after_500", "no_retry_after_502"]);
  expect(causes.map(({ part_of }) => part_of)).toEqual([undefined, "no_retry", "no_retry"]);
});

test("a 500 that goes unretried where a 503 doesn't is a bug of its own", async () => {
  const report = await simulate(
    [
      [OPEN, "503 only"],
      [ADD, "never"],
    ],
    { pick: only("error", "server_error") },
  );
  expect(report.bugs.map(({ cause }) => cause)).toEqual(["no_retry", "no_retry_after_500"]);
});

const others = (count) =>
  Array.from({ length: count }, (_, index) => call(LIST, { body: `{"identity":{"external":"${index}"}}` }));

test("the timeline has the late call that a verdict counts, however far it is from the trouble", () => {
  const steps = [
    failing(ADD, "lost_response"),
    ...others(9),
    call(OPEN, { at: 300 }),
    ...others(9),
    call(ADD),
    ...others(9),
  ];
  const run = trace(steps, { app: {}, end: 200, parts: ["Hood", "Hood"] });
  const lines = rowOf("When", reportOn(at("lost_response", ADD), run));
  expect(lines.filter((line) => !line.startsWith(LIST))).toEqual([
    `${ADD} for A → 503  ← lost_response`,
    "… 3 more",
    "the command passed",
    `${OPEN} for A → 200`,
    "… 8 more",
    `${ADD} for A → 200`,
    "… 7 more",
  ]);
});

const duplicated = (count) =>
  trace(
    Array.from({ length: count }, (_, index) => [
      event(`type.${index}`, [extra(204), 204], { met: "duplicate_event" }),
      ...others(6),
    ]).flat(),
    { exit: 1 },
  );

test("it has both copies of each duplicated event, and counts any that it has no room for", () => {
  const lines = rowOf("When", reportOn("duplicate_event", duplicated(12)));
  expect(lines.filter((line) => line.startsWith("event"))).toHaveLength(24);
  expect(lines).toEqual(expect.arrayContaining(["event type.7 → 204  ← duplicate_event", "event type.7 → 204"]));
  expect(rowOf("When", reportOn("duplicate_event", duplicated(23)))).toContain("… 28 more, of which 3 met the trouble");
});

const outputOf = (runner) => readFileSync(new URL(`outputs/${runner}.txt`, import.meta.url), "utf8");

test.for([
  ["node-tap", "not ok 1 - books the invoice once", "+     'INV-1'"],
  ["node-tap-crash", /c.test.mjs/, "Error: no database"],
  ["node-spec", "test at n.test.mjs:3:30", "+     'INV-1'"],
  ["node-script", /^AssertionError .* strictly equal/, "2 !== 1"],
  [
    "vitest",
    /FAIL {2}v.test.js > books the invoice once/,
    "AssertionError: expected [ 'INV-1', 'INV-1' ] to deeply equal [ 'INV-1' ]",
  ],
  ["jest", "● books the invoice once", "Received length: 2"],
  ["pytest", '>       assert ledger == ["INV-1"]', "E         Left contains one more item: 'INV-1'"],
  ["unittest", /^AssertionError: Lists differ/, "First list contains 1 additional elements."],
  ["go", /^--- FAIL: TestBooksOnce/, "shop_test.go:3: ledger has 2 entries, want 1"],
  ["go-verbose", /^--- FAIL: TestBooksOnce/, "shop_test.go:3: ledger has 2 entries, want 1"],
])("the terminal shows the assertion that failed under %s", ([runner, first, line]) => {
  for (const output of [outputOf(runner), outputOf(runner).replaceAll("\n", "\r\n")]) {
    const lines = rowOf("Output", reportOn(at("error", ADD), trace([failing(ADD)], { exit: 1, output })));
    expect(lines[0]).toMatch(first);
    expect(lines).toContain(line);
    expect(lines.join("\n")).not.toMatch(/duration_ms|passed|listing|node:internal/);
  }
});

test("a long assertion is cut with a mark, and other output has none", () => {
  expect(failedAssertionIn(`AssertionError: no\n${"- line\n".repeat(50)}`).slice(-2)).toEqual(["- line", "…"]);
  expect(failedAssertionIn("Error: retrying\nThe ledger is empty\n")).toEqual([]);
});

const LONG_LINE = `${"x".repeat(300)} the end`;

test("the page has whole lines and the whole command, and the terminal marks a line that it cuts", () => {
  const report = reportOn(at("error", ADD), trace([failing(ADD)], { exit: 1, output: LONG_LINE }));
  const again = `rails-sandbox drill --app 'flask run --port $PORT' --only error/${ADD}/1 -- pytest -k 'a and b'`;
  expect(textsIn(report, "pre")).toEqual([LONG_LINE, again]);
  expect([rowOf("Output", report), rowOf("Again", report)]).toEqual([[`${"x".repeat(159)}…`], [again]]);
  expect(asData(report).cases[0].again).toBe(again);
});

test("a case that passed though the command failed is listed, and the page has its output", () => {
  const report = reportOn(
    at("declined_order", ORDER),
    trace([call(ORDER, { met: "declined_order" })], { exit: 1, output: "total is off" }),
  );
  expect(asText(report)[0]).toMatch(/^Passed though the command failed.*: declined_order/);
  expect(asData(report).cases).toMatchObject([{ status: "passed", command_failure: "the command exited with 1" }]);
  expect(textsIn(report, "section.passed pre")[0]).toBe("total is off");
});

test.for([
  ["interrupted", "The drill was interrupted."],
  ["bailed", "because of --bail"],
  [
    new CleanFailure("It exited with 1.", trace([], { exit: 1, output: "database is locked" })),
    /no longer passes.*It exited with 1.*database is locked/s,
  ],
])("the page says why a drill stopped: %#", ([stop, reason]) => {
  expect(textsIn(reportOn(at("error", ADD), trace([failing(ADD)], { exit: 1 }), { stop }), "main")[0]).toMatch(reason);
});

test("the data has the clean run that failed", () => {
  const stop = new CleanFailure("It exited with 1.", trace([], { exit: 1, output: "database is locked" }));
  expect(asData(reportOn(at("error", ADD), trace([failing(ADD), call(ADD)]), { stop }))).toMatchObject({
    passed: false,
    clean: { calls: 5, events: 2, failure: "It exited with 1.", output: "database is locked" },
  });
});

test("under --strict it says why a warning fails the drill", () => {
  const run = trace([failing(ADD), call(ADD, { at: 900 })], { app: {}, exit: 1, end: 500 });
  const [lenient, strict] = [false, true].map((isStrict) => reportOn(at("error", ADD), run, { isStrict }));
  expect(textsIn(lenient, "main")[0]).toMatch(/^(?!.*--strict).*The drill passed/s);
  expect(textsIn(strict, "h1, section > p:first-of-type")).toEqual([
    "The drill failed",
    "This warning fails the drill, because of --strict.",
  ]);
  expect(asText(strict)).toContain("With --strict, a warning fails the drill too.");
});
