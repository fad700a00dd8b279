// Whole drills of a made-up app, set against known findings.
import { JSDOM } from "jsdom";
import { expect, test } from "vitest";
import { accepted, NO_FINDINGS } from "../../../js/drill/known/file.ts";
import { asHtml } from "../../../js/drill/report/html.ts";
import { asBriefData, asData } from "../../../js/drill/report/json.ts";
import { asJunit } from "../../../js/drill/report/junit.ts";
import { asText } from "../../../js/drill/report/text.ts";
import { only, simulate } from "./simulation.js";
import { ADD, LIST, OPEN, ORDER } from "./traces.js";

const BLIND = { cause: "blind_retry", method: ADD, troubles: ["lost_response"], reason: "<b>Later</b>" };
const UNRETRIED = { cause: "no_retry", method: OPEN, troubles: ["error", "lost_response"], reason: "" };

const drilled = (steps, findings, { accepts = false, ...options } = {}) =>
  simulate(steps, {
    pick: only("error", "lost_response"),
    known: { file: "known.json", findings, accepts },
    ...options,
  });

const standings = ({ compared }) => compared.map(({ standing, finding }) => `${standing} ${finding.cause}`);
const afterAccepting = (report) =>
  accepted({ ...NO_FINDINGS, findings: report.gate.known.findings }, report.compared).findings;

test("--accept notes each cause once for each method, and the drill passes", async () => {
  const report = await drilled(
    [
      [OPEN, "never"],
      [ADD, "blind"],
      [ADD, "blind"],
    ],
    [],
    { accepts: true },
  );
  expect([report.hasPassed, afterAccepting(report)]).toEqual([true, [{ ...BLIND, reason: "" }, UNRETRIED]]);
});

test("a known finding stays known when its call gets another number, and the same cause at another method is new", async () => {
  const moved = [
    [ADD, "careful"],
    [ADD, "blind"],
  ];
  const report = await drilled(moved, [BLIND]);
  expect([report.hasPassed, standings(report), report.compared[0].cases]).toEqual([
    true,
    ["known blind_retry"],
    [`lost_response/${ADD}/2`],
  ]);
  const worse = await drilled([...moved, [ORDER, "blind"]], [BLIND]);
  expect([worse.hasPassed, standings(worse)]).toEqual([false, ["known blind_retry", "new blind_retry"]]);
});

const MENDED = [
  [OPEN, "careful"],
  [OPEN, "careful"],
];

test.for([
  ["all of its cases pass", MENDED, {}, "fixed"],
  ["one of its troubles is left out", MENDED, { pick: only("error") }, "unchecked"],
  [
    "one of its calls is left out",
    MENDED,
    { pick: (all) => only("error", "lost_response")(all).slice(0, 3) },
    "unchecked",
  ],
  ["the drill is interrupted", MENDED, { interruptedAt: 5 }, "unchecked"],
  ["a case of it now fails for another cause", [[OPEN, "blind"]], {}, "unchecked"],
  ["its method is never called", [[LIST, "careful"]], {}, "unchecked"],
])("a finding that isn't seen, where %s", async ([, steps, options, standing]) => {
  const report = await drilled(steps, [UNRETRIED], options);
  expect(standings(report)).toContain(`${standing} no_retry`);
  expect(afterAccepting(report).filter(({ cause }) => cause === "no_retry")).toEqual(
    standing === "fixed" ? [] : [UNRETRIED],
  );
});

test("a deep finding is fixed once the cases that --deep picks have passed", async () => {
  const known = [{ cause: "no_retry_after_500", method: OPEN, troubles: ["server_error"] }];
  const steps = [...MENDED, [ADD, "careful"]];
  const picked = await drilled(steps, known, { pick: (_, plan) => only("server_error")(plan.deep) });
  expect(picked.results.map(({ troubled }) => troubled.id)).not.toContain(`server_error/${OPEN}/2`);
  expect(standings(picked)).toEqual(["fixed no_retry_after_500"]);
  expect(standings(await drilled(steps, known, { isDeep: false }))).toEqual(["unchecked no_retry_after_500"]);
});

test("--accept keeps what people wrote, and the troubles that weren't tried", async () => {
  const written = { ...UNRETRIED, troubles: ["lost_response"], reason: "Soon", ticket: 7 };
  const report = await drilled([[OPEN, "never"]], [written], { pick: only("error"), accepts: true });
  expect(afterAccepting(report)).toEqual([{ ...written, troubles: ["error", "lost_response"] }]);
});

test("under --strict only a warning that isn't known fails", async () => {
  const passes = async (findings, isStrict) => (await drilled([[OPEN, "late"]], findings, { isStrict })).hasPassed;
  const known = [{ cause: "late_retry", method: OPEN }];
  expect([await passes([], false), await passes([], true)]).toEqual([true, false]);
  const report = await drilled([[OPEN, "late"]], known, { isStrict: true, pick: only("error") });
  expect([report.hasPassed, standings(report)]).toEqual([true, ["known late_retry"]]);
});

test("--bail goes past a known failure", async () => {
  const report = await drilled(
    [
      [OPEN, "never"],
      [ADD, "never"],
      [ORDER, "never"],
    ],
    [UNRETRIED],
    { pick: only("error"), bails: true },
  );
  expect(report.results.map(({ verdict }) => verdict.status)).toEqual(["failed", "failed", "skipped"]);
});

test("every format tells new, known and fixed apart", async () => {
  const report = await drilled(
    [
      [OPEN, "careful"],
      [ADD, "blind"],
      [ORDER, "blind"],
    ],
    [BLIND, UNRETRIED],
  );
  const text = asText(report).join("\n");
  expect(text.match(/^✗.*/gm)).toEqual(["✗ New: A retry repeats a write (1 case)"]);
  expect(text).toContain(`New findings:\n  blind_retry at ${ORDER} (1 case)\n`);
  expect(text).toContain(`Known findings:\n  blind_retry at ${ADD} (1 case): <b>Later</b>\n`);
  expect(text).toContain(`Fixed findings:\n  no_retry at ${OPEN}\n`);
  expect(text).toContain("Findings: 1 new, 1 known, 1 fixed.");

  const { findings, cases } = asData(report);
  expect(findings).toMatchObject({
    new: [{ method: ORDER }],
    known: [{ method: ADD, reason: "<b>Later</b>" }],
    fixed: [{ method: OPEN }],
  });
  expect(cases.filter(({ status }) => status === "failed").map(({ known }) => known)).toEqual([true, false]);
  expect(asBriefData(report).causes).toMatchObject([{ cause: "blind_retry", at: [ORDER] }]);

  const xml = new JSDOM(asJunit(report), { contentType: "text/xml" }).window.document;
  const attributes = (selector, name) => [...xml.querySelectorAll(selector)].map((it) => it.getAttribute(name));
  expect([
    attributes("failure", "message"),
    attributes("skipped", "message"),
    attributes('[classname="drill.fixed"]', "name"),
  ]).toEqual([
    ["New: A retry repeats a write"],
    ["Known: A retry repeats a write (<b>Later</b>)"],
    [`Fixed: no_retry at ${OPEN}`],
  ]);

  const page = new JSDOM(asHtml(report)).window.document;
  const texts = (selector) => [...page.querySelectorAll(selector)].map((it) => it.textContent);
  expect(texts("a.mark")).toEqual(["k", "✗"]);
  expect(texts("section h2")).toEqual(["New: A retry repeats a write 1 case", "Known: A retry repeats a write 1 case"]);
  expect(texts("main > ul > li")).toEqual([
    `blind_retry at ${ORDER} (1 case)`,
    `blind_retry at ${ADD} (1 case): <b>Later</b>`,
    `no_retry at ${OPEN}`,
  ]);
});
