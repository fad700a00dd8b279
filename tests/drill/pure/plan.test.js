// Which cases follow from given clean runs.
import { expect, test } from "vitest";
import { expectationOf } from "../../../js/drill/clean/expectation.ts";
import { casesOf } from "../../../js/drill/plan/cases.ts";
import { choose, planOf } from "../../../js/drill/plan/plan.ts";
import { untestedIn } from "../../../js/drill/report/untested.ts";
import { callAt } from "../../../js/drill/trace.ts";
import { fault, ofFault } from "../../../js/drill/troubles/entry.ts";
import { ADD, BASKET, call, CLEAN, event, LIST, OPEN, ORDER, REQUESTED, SETTINGS, trace, worldWith } from "./traces.js";

const SCRIPT = { ...SETTINGS, startsApp: false };
const alone = (...calls) => trace(calls, { worlds: [{ ...worldWith([]), autopilot: {} }] });
const opening = call(OPEN, { response: '{"status":{"type":"estimating"}}' });
const ONE_CALL = alone(opening);
const FOUR_CALLS = alone(...["repairer.jobs.get", LIST, BASKET].map((method) => call(method)), opening);

const idsOf = (cases) => cases.map(({ id }) => id);
const chosen = (clean, settings, only = []) =>
  idsOf(choose(planOf([clean, clean], settings), { only, skip: [] }, settings, () => {}));

test.for([
  ["one call", ONE_CALL, 8, 16],
  ["four calls", FOUR_CALLS, 24, 42],
])("--deep keeps the plain cases of %s, and at most doubles them", ([, clean, plainCount, deepCount]) => {
  const [plain, deep] = [false, true].map((isDeep) => chosen(clean, { ...SCRIPT, isDeep }));
  expect([plain.length, deep.length]).toEqual([plainCount, deepCount]);
  expect(deep.slice(0, plainCount)).toEqual(plain);
});

test("--only reaches a call that --deep doesn't pick, and says what a trouble needs", () => {
  const id = `outage/${LIST}/1`;
  expect(chosen(FOUR_CALLS, SCRIPT)).not.toContain(id);
  expect(chosen(FOUR_CALLS, SCRIPT, [id])).toEqual([id]);
  expect(() => chosen(FOUR_CALLS, { ...SCRIPT, isDeep: false }, [id])).toThrow("matches no case. Add --deep.");
  expect(() => chosen(FOUR_CALLS, SCRIPT, ["crash_after_write"])).toThrow("needs --app");
});

test("the first and the last event of a type are lost", () => {
  const clean = trace([call(OPEN), call(LIST), call(ADD), call(BASKET), ...Array(3).fill(event(REQUESTED))]);
  expect(chosen(clean, SCRIPT).filter((id) => id.startsWith("lost_event"))).toEqual(["lost_event/1", "lost_event/3"]);
});

test("a line is dropped from an order that has two, wherever it comes in a run", () => {
  const offer = (id, part_id, supplier_id) => ({ id, part_id, supplier_id });
  const offers = [offer("a", "hood", "A"), offer("b", "hood", "B"), offer("c", "door", "A"), offer("d", "lamp", "A")];
  const ordering = (...orders) =>
    trace([
      call(BASKET, { response: JSON.stringify({ offers }) }),
      ...orders.map((offer_ids) => call(ORDER, { body: JSON.stringify({ offer_ids }) })),
    ]);
  const clean = ordering(["b"], ["c", "d"], ["a", "c"]);
  const { id, trouble, place } = planOf([clean, clean], SCRIPT).usual.find((it) => it.trouble.name === "dropped_line");
  expect(id).toBe(`dropped_line/${ORDER}/3`);
  expect(callAt(trouble.inject(place, clean)[0].place, ordering(["c", "d"], ["a", "c"], ["b"])).nth).toBe(2);
});

test("an app that outlives its runs keeps its key", () => {
  const hasRevoked = (settings) => chosen(CLEAN, settings).some((id) => id.startsWith("revoked_key"));
  expect([SCRIPT, { ...SCRIPT, hasOneAddress: true }].map(hasRevoked)).toEqual([true, false]);
});

test("no trouble hides the outcome of an installation", () => {
  const ids = chosen(alone(call("integrations.insert")), SETTINGS, ["integrations.insert"]);
  expect(ids.map((id) => id.split("/")[0])).toEqual([
    "error",
    "rate_limit",
    "dropped_request",
    "server_error",
    "repeated_error",
    "retry_after_date",
    "outage",
    "long_rate_limit",
    "recovery",
  ]);
});

test("a plain drill names --deep, and a deep one what it had no room for", () => {
  const untested = (settings) =>
    untestedIn([], planOf([ONE_CALL, ONE_CALL], settings), expectationOf([ONE_CALL]), settings);
  expect(untested({ ...SCRIPT, isDeep: false })[1]).toContain("(--deep runs 8 more cases)");
  expect(untested(SCRIPT)[0]).toMatch(
    /crashes and recovery \(they need --app\).*null_fields and bare_statuses \(see --only\)/,
  );
});

test("a new trouble needs only its entry, under any name", () => {
  const slow = {
    ...ofFault("delay"),
    name: "slow_answer",
    at: ["each call"],
    fits: ({ method }) => method === ADD,
    inject: (place) => [{ place, action: fault("delay", { ms: 2000 }) }],
    words: { done: "was slow" },
  };
  expect(casesOf([slow], [CLEAN, CLEAN], SETTINGS)).toMatchObject([
    { id: `slow_answer/${ADD}/1`, done: `${ADD} was slow` },
  ]);
});
