// The rules that hold under every trouble.
import { expect, test } from "vitest";
import { expectationOf } from "../../../js/drill/clean/expectation.ts";
import { verdictOn } from "../../../js/drill/diagnose/verdict.ts";
import { TROUBLES } from "../../../js/drill/troubles/index.ts";
import { FAILS } from "./table.js";
import {
  ADD,
  at,
  BASKET,
  call,
  caseOf,
  CLEAN,
  event,
  extra,
  INSERTED,
  inShort,
  judged,
  ORDER,
  PLAN,
  reported,
  REQUESTED,
  trace,
} from "./traces.js";

const ONE_OF_EACH = [...new Map(PLAN.all.map((it) => [it.trouble.name, it.id]))];

const OVERTAKING = event(REQUESTED, [{ status: 204, at: 25 }]);

/** Whatever the trouble is, it has fired, and the client has coped. */
const coping = (met, ending) =>
  trace([call(BASKET, { met }), call(ORDER, { met }), event(INSERTED, [extra(401), 204], { met }), OVERTAKING], {
    downtime: { at: 1, backAt: 2, resent: [] },
    ...ending,
  });

const faultOf = (name) => (name.startsWith("crash") ? "kill" : name);

test.for(ONE_OF_EACH)("a new error of the report fails under %s", ([name, id]) => {
  const verdictWith = (...rules) =>
    inShort(judged(id, coping(faultOf(name), { report: rules.map((it) => reported(it)) })));
  expect([verdictWith(), verdictWith("of_a_later_release")]).toEqual(["passed", "failed report_error"]);
  expect(verdictWith("retried_permanent_error")).toBe(
    name === "revoked_key" ? "passed" : "failed retried_permanent_error",
  );
});

const CHECK_FAILS = { check: { exit: 1, endedAt: 99, output: "" } };

test.for(ONE_OF_EACH)("a check that fails is the cause under %s, whatever the command says", ([name, id]) => {
  const verdicts = [0, 1].map((exit) => inShort(judged(id, coping(faultOf(name), { ...CHECK_FAILS, exit }))));
  expect(verdicts).toEqual(["failed check_failed", "failed check_failed"]);
});

test.for(ONE_OF_EACH)("a printed secret is a warning under %s", ([name, id]) => {
  const leaks = [{ what: "the app printed an API key", line: "Bearer ***" }];
  expect(inShort(judged(id, coping(faultOf(name), { leaks })))).toBe("warning leaks_secret");
});

test("an error that the clean runs have too fails nothing", () => {
  const report = [reported("retried_permanent_error")];
  const verdict = verdictOn(
    caseOf(at("outage", ADD)),
    coping("outage", { report }),
    expectationOf([{ ...CLEAN, report }]),
  );
  expect(verdict.status).toBe("passed");
});

test.for(ONE_OF_EACH)("%s is not blamed if it never fired, or came after the failure", ([name, id]) => {
  const met = faultOf(name);
  const unheard = event(INSERTED, [extra(undefined, { hasArrived: false }), { hasArrived: false }], { met, at: 60 });
  const runs = [
    trace([], FAILS),
    trace([unheard], { ...FAILS, end: 50 }),
    coping(met, { ...FAILS, end: 5, downtime: { at: 9, backAt: 10, resent: [] } }),
  ];
  for (const run of runs) expect(["failed unsteady", "skipped"]).toContain(inShort(judged(id, run)));
  expect(judged(id, trace([])).status).toBe("skipped");
});

test("a duplicate that never came is not blamed, though the first copy did", () => {
  const run = trace([event(INSERTED, [extra(204), { hasArrived: false }], { met: "duplicate_event" })], FAILS);
  expect(inShort(judged("duplicate_event", run))).toBe("failed unsteady");
});

test("those tables lack only the trouble of a supplier's drill", () => {
  const lacking = TROUBLES.filter(({ name }) => !new Map(ONE_OF_EACH).has(name));
  expect(lacking.map(({ name }) => name)).toEqual(["cancelled_order"]);
});
