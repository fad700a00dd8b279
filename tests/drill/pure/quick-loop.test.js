// In which order a drill gets to its verdicts, and what --last-failed runs.
import { expect, test } from "vitest";
import { stillFailed } from "../../../js/drill/plan/last-failed.ts";
import { choose } from "../../../js/drill/plan/plan.ts";
import { only, simulate } from "./simulation.js";
import { ADD, call, event, INSERTED, inShort, judged, OPEN, ORDER, SETTINGS, trace } from "./traces.js";

const idsOf = (cases) => cases.map(({ id }) => id);

test("each trouble is tried once before any twice, and the report keeps the order of the plan", async () => {
  const pick = (all) => only("error", "rate_limit", "server_error")(all);
  const { told, results } = await simulate(
    [
      [OPEN, "careful"],
      [ADD, "careful"],
    ],
    { pick },
  );
  expect(told.map((id) => id.split("/")[0])).toEqual([
    "error",
    "rate_limit",
    "server_error",
    "error",
    "rate_limit",
    "server_error",
  ]);
  expect(results.map(({ troubled }) => troubled.trouble.name)).toEqual([
    "error",
    "rate_limit",
    "error",
    "rate_limit",
    "server_error",
    "server_error",
  ]);
});

test("a new cause is proved at once, and its later cases don't hold the other runs up", async () => {
  const careful = Array.from({ length: 4 }, () => [ADD, "careful"]);
  const steps = [[OPEN, "blind"], ...careful, [ORDER, "blind"], ...careful];
  const { told, results } = await simulate(steps, { pick: only("lost_response"), jobs: 2 });
  expect(told.slice(0, 3)).toContain(`lost_response/${OPEN}/1`);
  expect([told.at(-1), inShort(results[5].verdict)]).toEqual([`lost_response/${ORDER}/1`, "failed blind_retry"]);
});

test("a case whose run broke before its trouble came is run again", async () => {
  const alter = (run, number) => (number === 3 ? { ...run, calls: [], command: { ...run.command, exit: 1 } } : run);
  const { results } = await simulate([[OPEN, "careful"]], { pick: only("revoked_key"), alter });
  expect(inShort(results[0].verdict)).toBe("passed");
});

test.for([
  [9000, ["needs_every_event"]],
  [900, undefined],
])("a warning whose test was idle for %i ms may be repeated beside other runs: %j", ([end, holdsUnderLoad]) => {
  const run = trace([call(OPEN), event(INSERTED, [], { met: "lost_event" })], { exit: 1, parts: [], end });
  expect(judged("lost_event/1", run)).toMatchObject({ cause: "needs_every_event", holdsUnderLoad });
});

const noted = ({ results, plan }, earlier = []) => {
  const failed = results.filter(({ verdict }) => verdict.status === "failed").map(({ troubled }) => troubled);
  return JSON.parse(JSON.stringify(stillFailed(earlier, failed, results, plan.all, false)));
};

const BUGGY = [
  [OPEN, "blind"],
  [ADD, "careful"],
  [ADD, "blind"],
];
const [AT_OPEN, ...AT_ADD] = [`${OPEN}/1`, `${ADD}/1`, `${ADD}/2`, `${ADD}/3`].map((it) => `lost_response/${it}`);

test.for([
  ["the calls are the same", BUGGY, [AT_OPEN, AT_ADD[1]], []],
  ["a fix has added a call of that method", [...BUGGY, [ADD, "careful"]], [AT_OPEN, ...AT_ADD], []],
  ["a call is gone", BUGGY.slice(1), [AT_ADD[1]], [`${AT_OPEN} failed last time, and is no longer a case.`]],
])("--last-failed finds its cases where %s", async ([, steps, ids, remarks]) => {
  const failed = noted(await simulate(BUGGY, { pick: only("lost_response") }));
  const [{ plan }, said] = [await simulate(steps, { pick: () => [] }), []];
  expect([idsOf(choose(plan, { only: [], skip: [], failed }, SETTINGS, (it) => said.push(it))), said]).toEqual([
    ids,
    remarks,
  ]);
});

test("a failure is remembered until its case has been run again", async () => {
  const failed = noted(await simulate(BUGGY, { pick: only("lost_response") }));
  const partly = await simulate([[OPEN, "careful"], ...BUGGY.slice(1)], {
    pick: (all) => all.filter(({ id }) => id === AT_OPEN),
  });
  expect(idsOf(noted(partly, failed))).toEqual([AT_ADD[1]]);
});
