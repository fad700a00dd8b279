// Whole drills of a made-up app: which runs a verdict needs, and that no other case has a say in it.
import fc from "fast-check";
import { expect, test } from "vitest";
import { HABITS, only, simulate } from "./simulation.js";
import { ADD, inShort, LIST, OPEN, ORDER } from "./traces.js";

const verdictsOf = ({ results }) => results.map(({ verdict }) => inShort(verdict));
const errorsOf = async (steps, options) => verdictsOf(await simulate(steps, { pick: only("error"), ...options }));

test("a verdict is the same alone as among any other cases, in any order", async () => {
  const simulated = only("error", "lost_response", "rate_limit", "no_answer", "server_error", "gateway_error");
  const habits = fc.array(fc.constantFrom(...Object.keys(HABITS)), { minLength: 4, maxLength: 4 });
  const picks = fc.shuffledSubarray([...Array(23).keys()], { minLength: 2, maxLength: 8 });
  const verdictOf = ({ verdict: { status, cause, title, problems } }) => ({ status, cause, title, problems });
  const causes = new Set();
  const isIndependent = async (chosen, indices, jobs, isDeep) => {
    const steps = [OPEN, ADD, ORDER, LIST].map((method, index) => [method, chosen[index]]);
    const together = await simulate(steps, {
      jobs,
      isDeep,
      pick: (all) => indices.map((index) => simulated(all)[index]),
    });
    for (const result of together.results) {
      const alone = await simulate(steps, { isDeep, pick: (all) => all.filter(({ id }) => id === result.troubled.id) });
      expect(verdictOf(result)).toEqual(verdictOf(alone.results[0]));
      causes.add(result.verdict.cause);
    }
  };
  await fc.assert(fc.asyncProperty(habits, picks, fc.integer({ min: 1, max: 4 }), fc.boolean(), isIndependent), {
    seed: 32,
    numRuns: 100,
  });
  const tricky = [
    "late_retry",
    "own_read",
    "still_waiting",
    "no_timeout",
    "no_retry",
    "no_retry_after_500",
    "blind_retry",
    undefined,
  ];
  expect([...causes]).toEqual(expect.arrayContaining(tricky));
});

test.for([
  [
    ["late", "never"],
    ["warning late_retry", "failed no_retry"],
  ],
  [
    ["never", "late"],
    ["failed no_retry", "warning late_retry"],
  ],
])("one call's late retry doesn't hide another's missing one: %s", async ([[first, second], verdicts]) => {
  const report = await simulate(
    [
      [OPEN, first],
      [ADD, second],
    ],
    { pick: only("error") },
  );
  expect([report.hasPassed, verdictsOf(report)]).toEqual([false, verdicts]);
});

test("a last read may be the test's own only if the last write copes", async () => {
  expect(
    await errorsOf([
      [ADD, "careful"],
      [LIST, "never"],
    ]),
  ).toEqual(["passed", "warning own_read"]);
  expect(
    await errorsOf([
      [ADD, "never"],
      [LIST, "never"],
    ]),
  ).toEqual(["failed no_retry", "failed no_retry"]);
});

const BLIND = [
  [OPEN, "blind"],
  [ADD, "blind"],
  [ORDER, "blind"],
];

test("each failure gets a clean run and a repeat of its own, with nothing beside them", async () => {
  const { runs } = await simulate(BLIND, { pick: only("lost_response"), jobs: 3 });
  const shown = runs.map(({ plan, mostAtOnce }) => `${plan.injections[0]?.place.method ?? "clean"} ${mostAtOnce}`);
  expect(shown.slice(0, 5)).toEqual(["clean 1", "clean 1", `${OPEN} 3`, `${ADD} 3`, `${ORDER} 3`]);
  expect(shown.slice(5).filter((_, index) => index % 2 === 0)).toEqual(Array(3).fill("clean 1"));
  expect(
    shown
      .slice(5)
      .filter((_, index) => index % 2 === 1)
      .toSorted(),
  ).toEqual([`${OPEN} 1`, `${ADD} 1`, `${ORDER} 1`]);
});

const CAREFUL = [
  [OPEN, "careful"],
  [ADD, "careful"],
];

const failingIn = (...numbers) => ({
  alter: (trace, number) => (numbers.includes(number) ? { ...trace, command: { ...trace.command, exit: 1 } } : trace),
});

test.for([
  // Runs 1 and 2 are clean, 3 is the first case, 4 is clean, and 5 is its repeat.
  ["once", [3], ["warning flaky", "passed"]],
  ["twice in one case", [3, 5], ["failed bad_recovery", "passed"]],
  ["so, after failing in a clean run", [2, 4, 6], ["warning flaky", "passed"]],
  ["so, and later in another case", [3, 5, 6], ["warning flaky", "warning flaky"]],
  ["for good", [3, 4, 5], ["warning unproved", "skipped"]],
])("a test that fails by itself %s", async ([, numbers, verdicts]) => {
  expect(await errorsOf(CAREFUL, failingIn(...numbers))).toEqual(verdicts);
});

test.for([
  ["again stands", Infinity, "warning leaks_secret"],
  ["only once does not", 3, "warning flaky"],
])("a warning that comes %s", async ([, lastRun, verdict]) => {
  const leaks = [{ what: "the app printed an API key", line: "***" }];
  const alter = (trace, number, { plan }) =>
    plan.injections.length > 0 && number <= lastRun ? { ...trace, leaks } : trace;
  expect(await errorsOf([[OPEN, "careful"]], { alter })).toEqual([verdict]);
});

test("a warning fails the drill only under --strict, and a command that no longer passes always does", async () => {
  const passes = async (options) => (await simulate(CAREFUL, { pick: only("error"), ...options })).hasPassed;
  const outcomes = [failingIn(3), { ...failingIn(3), isStrict: true }, failingIn(3, 4, 5)].map(passes);
  expect(await Promise.all(outcomes)).toEqual([true, false, false]);
});

test("a case that fails only among others is held against the command only if the user chose that pace", async () => {
  const alter = (trace, number, { mostAtOnce }) => failingIn(mostAtOnce > 1 && number).alter(trace, number);
  const auto = { jobs: 2, note() {}, slowDown: () => true };
  expect(await errorsOf(CAREFUL, { alter, pace: auto })).toEqual(["passed", "passed"]);
  expect(await errorsOf(CAREFUL, { alter, jobs: 2 })).toEqual(["warning flaky", "warning flaky"]);
});

test("a reference that changes only after the clean runs is learned to vary, once", async () => {
  const alter = (trace, number) => {
    trace.worlds[0].jobs[0].external_id = `WO-2412-09${Math.ceil(number / 2)}`;
    return trace;
  };
  const report = await simulate(CAREFUL, { pick: only("error", "lost_response"), alter });
  expect([verdictsOf(report), report.runs.length]).toEqual([Array(4).fill("passed"), 2 + 4 + 1]);
});

test("a client with no time-out costs the whole patience once for each case", async () => {
  const alter = (trace, _, { plan }) =>
    plan.injections.length > 0 ? { ...trace, command: { ...trace.command, stoppedFor: "waiting" } } : trace;
  const steps = [
    [OPEN, "no time-out"],
    [ADD, "no time-out"],
  ];
  const { runs, results } = await simulate(steps, { pick: only("no_answer"), alter });
  const troubled = runs.filter(({ plan }) => plan.injections.length > 0);
  expect(troubled.map(({ plan }) => plan.patienceMs)).toEqual([30_000, 5000, 30_000, 5000]);
  expect(results.map(({ verdict }) => verdict.problems)).toEqual(
    [0, 1].map(() => ["the client was still waiting after 30 s"]),
  );
});

test.for([
  ["--bail", { bails: true }, ["failed blind_retry", "skipped", "skipped"]],
  ["an interruption in a repeat", { interruptedAt: 8 }, ["failed blind_retry", "warning unproved", "skipped"]],
])("after %s, what was found stands", async ([, options, verdicts]) => {
  expect(verdictsOf(await simulate(BLIND, { pick: only("lost_response"), ...options }))).toEqual(verdicts);
});
