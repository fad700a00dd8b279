// What one trace shows, with no process and no other case.
import { describe, expect, test } from "vitest";
import { expectationOf } from "../../../js/drill/clean/expectation.ts";
import { verdictOn } from "../../../js/drill/diagnose/verdict.ts";
import { TROUBLES } from "../../../js/drill/troubles/index.ts";
import {
  ADD,
  at,
  BASKET,
  call,
  caseOf,
  CLEAN,
  event,
  extra,
  failing,
  INSERTED,
  inShort,
  judged,
  LIST,
  OPEN,
  ORDER,
  PLAN,
  reported,
  REQUESTED,
  trace,
  worldWith,
} from "./traces.js";

const FAILS = { exit: 1, parts: [] };
const TWICE = { parts: ["Hood", "Hood"] };
const APP = { app: { output: "" } };

const table = (rows) =>
  test.for(rows)("%s", ([, id, run, expected, details = {}]) => {
    const verdict = judged(id, run);
    expect(inShort(verdict)).toBe(expected);
    expect(verdict).toMatchObject(details);
  });

const seen = (...problems) => ({ problems: expect.arrayContaining(problems) });

describe("after a failed call", () => {
  const [error, lost] = [at("error", ADD), at("lost_response", ADD)];
  const lostWrite = failing(ADD, "lost_response");
  const secondRead = [failing(ADD, "failed_recovery"), failing(LIST, "failed_recovery")];
  table([
    ["a retry", error, trace([failing(ADD), call(ADD)]), "passed"],
    ["none", error, trace([failing(ADD)], FAILS), "failed no_retry", { key: `no_retry ${ADD}` }],
    [
      "none, and the test passes",
      error,
      trace([failing(ADD)], { parts: [] }),
      "failed no_retry",
      { problems: ['no part "Hood" on job A, where the clean run has 1'] },
    ],
    [
      "a call for another job is no retry",
      error,
      trace([failing(ADD), call(ADD, { body: '{"identity":{"external":"B"}}' })], FAILS),
      "failed no_retry",
    ],
    [
      "nor is one made meanwhile",
      error,
      trace([failing(ADD, "error", { endedAt: 25 }), call(ADD)], FAILS),
      "failed no_retry",
    ],
    [
      "none after a 500",
      at("server_error", ADD),
      trace([failing(ADD, "server_error")], FAILS),
      "failed no_retry_after_500",
    ],
    [
      "none at all, where two failures were due",
      at("repeated_error", ADD),
      trace([failing(ADD, "repeated_error")], FAILS),
      "failed no_retry",
    ],
    [
      "only one",
      at("repeated_error", ADD),
      trace([failing(ADD, "repeated_error"), failing(ADD, "repeated_error")], FAILS),
      "failed retries_only_once",
    ],
    ["a blind one", lost, trace([lostWrite, call(ADD)], TWICE), "failed blind_retry"],
    ["a refused one", lost, trace([lostWrite, call(ADD, { status: 409 })], FAILS), "failed retry_refused"],
    ["a look back", lost, trace([lostWrite, call(LIST)]), "passed"],
    ["a look back that ends wrong", lost, trace([lostWrite, call(LIST)], { exit: 1 }), "failed bad_recovery"],
    [
      "a write after a failed look back",
      at("failed_recovery", ADD),
      trace([...secondRead, call(ADD)], TWICE),
      "failed failed_read_taken_as_empty",
    ],
    ["no second look back", at("failed_recovery", ADD), trace(secondRead, { exit: 1 }), "failed no_retry_of_look_back"],
    ["no look back that could fail", at("failed_recovery", ADD), trace([secondRead[0]]), "skipped"],
    [
      "a hasty one",
      at("rate_limit", ADD),
      trace([failing(ADD, "rate_limit"), call(ADD)], { report: [reported("ignored_retry_after")] }),
      "failed ignores_retry_after",
    ],
    [
      "no time-out",
      at("no_answer", ADD),
      trace([failing(ADD, "no_answer", { status: undefined })], { stoppedFor: "waiting" }),
      "failed no_timeout",
      { problems: ["the client was still waiting after 30 s"] },
    ],
  ]);
});

describe("after the test has given up", () => {
  const about = (digit) => ({ body: `{"procurement_id": "${digit.repeat(8)}-0000-4000-8000-000000000000"}` });
  const late = (steps, ending) => trace(steps, { ...FAILS, ...APP, wasWatched: true, end: 15, ...ending });
  const id = at("error", ORDER);
  table([
    ["the same call", id, late([failing(ORDER, "error", about("1")), call(ORDER, about("1"))]), "warning late_retry"],
    [
      "the same method for another record",
      id,
      late([failing(ORDER, "error", about("1")), call(ORDER, about("2"))]),
      "failed no_retry",
    ],
    [
      "a call that came only once the drill had ended the trouble",
      id,
      late([failing(ORDER), call(ORDER, { phase: "over" })]),
      "failed no_retry",
    ],
    [
      "a blind retry",
      at("lost_response", ADD),
      late([failing(ADD, "lost_response"), call(ADD)], TWICE),
      "failed blind_retry",
    ],
    [
      "a harmless one, and more work than a clean run waits for",
      at("lost_response", OPEN),
      late([failing(OPEN, "lost_response"), call(OPEN)], { parts: ["Hood", "Grille"] }),
      "warning late_retry",
    ],
  ]);
});

describe("a retry that differs", () => {
  const retrying = (fields, ending = FAILS) => trace([failing(ADD), call(ADD, fields)], ending);
  const says = (text) => seen(`the retry of ${ADD} ${text}`);
  const withParts = (parts) => JSON.stringify({ identity: { external: "A" }, parts });
  const id = at("error", ADD);
  table([
    ["no body", id, retrying({ body: "", status: 400 }), "failed retry_differs", says("had no body, and got 400")],
    [
      "no JSON",
      id,
      retrying({ body: "[object Object]", status: 400 }),
      "failed retry_differs",
      says("had a body that isn't JSON, and got 400"),
    ],
    [
      "no key",
      id,
      retrying({ headers: ["partly-integration-id"], status: 401 }),
      "failed retry_differs",
      says("had no authorization header, and got 401"),
    ],
    [
      "a field less",
      id,
      retrying({ body: withParts([{ name: "Hood" }]) }),
      "failed retry_differs",
      says("lacked parts[0].quantity, and got 200"),
    ],
    [
      "another value",
      id,
      retrying({ body: withParts([{ name: "Door", quantity: 2 }]) }, { parts: ["Door"] }),
      "failed retry_differs",
      says("changed parts[0].name, and got 200"),
    ],
    [
      "other key order is no difference",
      id,
      retrying({ body: withParts([{ quantity: 2, name: "Hood" }]) }),
      "failed bad_recovery",
    ],
    [
      "after a write that took effect, it may rightly",
      at("lost_response", ADD),
      trace([failing(ADD, "lost_response"), call(LIST), call(ADD, { body: withParts([]) })], FAILS),
      "failed bad_recovery",
    ],
  ]);
});

describe("a handler that fails, and answers 500", () => {
  const handling = (answers, ...later) => [
    event(INSERTED, [{ status: 500, endedAt: 25 }, ...answers]),
    failing(LIST),
    ...later,
  ];
  const again = [{ status: 200, at: 5025 }];
  const id = at("error", LIST);
  const told = seen(
    `${INSERTED} got 500 after ${LIST} had failed`,
    "it came again and got 200, but that call was never made again",
  );
  table([
    ["skips the redelivery", id, trace(handling(again), { ...FAILS, end: 9000 }), "failed skips_redelivery", told],
    [
      "skips it after the test's end",
      id,
      trace(handling(again), { ...FAILS, ...APP, wasWatched: true, end: 99, endedAt: 30_100 }),
      "failed skips_redelivery",
    ],
    [
      "skips it, while another handler reads the same",
      id,
      trace(handling(again, call(LIST)), { ...FAILS, end: 9000 }),
      "failed skips_redelivery",
    ],
    ["does the work when it comes again", id, trace(handling(again, call(LIST, { at: 5025 }))), "passed"],
    [
      "does it after the test's end",
      id,
      trace(handling(again, call(LIST, { at: 5025 })), { ...FAILS, ...APP, end: 99 }),
      "warning late_retry",
    ],
    [
      "never gets it again",
      id,
      trace(handling([]), FAILS),
      "failed no_retry",
      seen(expect.stringContaining("no later delivery of it was acknowledged")),
    ],
  ]);
});

describe("the time that a retry was waited for", () => {
  const twoPauses = [failing(OPEN, "repeated_error"), failing(OPEN, "repeated_error", { at: 20_000 })];
  const titled = (title) => ({ title, tips: [expect.stringMatching(/shorten its pauses/)] });
  const id = at("repeated_error", OPEN);
  const watched = { ...FAILS, ...APP, wasWatched: true };
  table([
    [
      "until the drill ends the command",
      id,
      trace(twoPauses, { stoppedFor: "hang", end: 54_000 }),
      "warning retries_only_once",
      titled("No retry came within 30 s of a second 503"),
    ],
    [
      "until it stops watching the app",
      id,
      trace(twoPauses, { ...watched, end: 21_000, endedAt: 50_010 }),
      "failed retries_only_once",
      titled("No retry came within 30 s of a second 503"),
    ],
    [
      "until the test gives up",
      id,
      trace(twoPauses, { ...FAILS, end: 30_000 }),
      "failed retries_only_once",
      titled("No retry came in the 10 s from a second 503 to the test's end"),
    ],
    [
      "is left out if the command failed at once",
      at("error", OPEN),
      trace([failing(OPEN)], FAILS),
      "failed no_retry",
      { title: "A 503 is not retried", tips: [] },
    ],
  ]);
});

describe("a command that hangs", () => {
  const hint = seen(
    "the command was still running after 34 s, and was ended",
    expect.stringMatching(/never read can keep a Node process/),
  );
  const hanging = { stoppedFor: "hang", end: 34_000 };
  table([
    ["after its retry", at("error", ADD), trace([failing(ADD), call(ADD)], hanging), "failed never_exits", hint],
    [
      "after a look back",
      at("lost_response", ADD),
      trace([failing(ADD, "lost_response"), call(LIST)], hanging),
      "failed never_exits",
      hint,
    ],
    [
      "while it still polls",
      at("lost_response", ADD),
      trace([failing(ADD, "lost_response"), call(LIST, { at: 33_900 })], hanging),
      "warning no_retry",
    ],
    [
      "with its work undone",
      at("error", ADD),
      trace([failing(ADD), call(ADD)], { ...hanging, parts: [] }),
      "failed bad_recovery",
    ],
    [
      "while it waits for an app",
      at("error", ADD),
      trace([failing(ADD), call(ADD)], { ...hanging, ...APP }),
      "failed bad_recovery",
      { problems: ["the command was still running after 34 s, and was ended"] },
    ],
  ]);
});

describe("in an outage or after a 401", () => {
  const repeats = (method, met, count, status = 503) =>
    Array.from({ length: count }, () => failing(method, met, { status }));
  const hasty = (method, severity, quick_repeats) =>
    trace(repeats(method, "outage", 30), {
      ...FAILS,
      report: [reported("retried_without_pause", { severity, quick_repeats, request_ids: ["req_0"] })],
    });
  const [outage, revoked] = [at("outage", ADD), at("revoked_key", ADD)];
  const refusedForGood = { ...FAILS, report: [reported("retried_permanent_error")] };
  table([
    ["giving up", outage, trace(repeats(ADD, "outage", 10), FAILS), "passed"],
    [
      "no pause, says the report",
      outage,
      hasty(ADD, "error", 20),
      "failed no_pause",
      { problems: [`${ADD} failed 30 times in 0.3 s, with no pause between`] },
    ],
    ["hardly any", outage, hasty(ADD, "warning", 19), "warning short_pause"],
    ["no pause at a read that one worker makes", at("outage", LIST), hasty(LIST, "warning", 20), "failed no_pause"],
    [
      "starting over",
      outage,
      trace([call(ADD), failing(ORDER, "outage"), call(ADD)], TWICE),
      "failed repeats_after_outage",
    ],
    [
      "an app that ends",
      outage,
      trace(repeats(ADD, "outage", 1), { ...FAILS, app: { crash: "exited with 1" } }),
      "warning app_exits",
    ],
    ["trying the key once more", revoked, trace(repeats(ADD, "revoked_key", 2, 401), refusedForGood), "passed"],
    [
      "trying it twice more",
      revoked,
      trace(repeats(ADD, "revoked_key", 3, 401), refusedForGood),
      "failed retries_revoked_key",
    ],
  ]);

  test("a read that two workers make may be repeated twice as often", () => {
    const clean = trace([call(LIST), call(LIST), call(ADD)]);
    const verdict = (quick) =>
      verdictOn(caseOf(at("outage", LIST)), hasty(LIST, "warning", quick), expectationOf([clean]));
    expect([39, 40].map(verdict).map(inShort)).toEqual(["warning short_pause", "failed no_pause"]);
  });
});

describe("after a 429 that asks for an hour", () => {
  const limited = (method, ...later) => [failing(method, "rate_limit", { status: 429 }), ...later];
  const [write, read] = [at("long_rate_limit", ADD), at("long_rate_limit", LIST)];
  table([
    ["giving up", write, trace(limited(ADD), FAILS), "passed"],
    ["waiting", write, trace(limited(ADD), { stoppedFor: "enough", end: 6010 }), "passed"],
    ["going on with other work", write, trace(limited(ADD, call(LIST)), FAILS), "passed"],
    [
      "waiting two seconds",
      write,
      trace(limited(ADD, call(ADD, { at: 2010 }))),
      "failed caps_retry_after",
      { problems: [`${ADD} was sent again after 2 s`] },
    ],
    ["a read, which may be on a timer", read, trace(limited(LIST, call(LIST)), APP), "warning caps_retry_after"],
  ]);
});

describe("once an outage is over", () => {
  const fresh = (method) => call(method, { phase: "again", body: '{"identity":{"external":"B"}}' });
  const again = (exit, calls, ending) =>
    trace([failing(OPEN, "outage"), ...calls], {
      ...FAILS,
      ...APP,
      end: 15,
      endedAt: 30_020,
      overAt: 20,
      reruns: [{ exit, endedAt: 99, output: "" }],
      ...ending,
    });
  const [id, all] = [at("recovery", OPEN), [OPEN, ADD, ORDER].map(fresh)];
  table([
    ["new work", id, again(0, all), "passed"],
    ["none", id, again(1, []), "failed stuck_after_outage"],
    ["none, though the test passes", id, again(0, []), "failed stuck_after_outage"],
    [
      "a web process that works, and a worker that doesn't",
      id,
      again(1, all.slice(0, 2)),
      "failed stuck_after_outage",
      seen(`in the 30 s after the trouble the app made no new call of ${ORDER}`),
    ],
    ["all of it, and the test still fails", id, again(1, all), "warning test_fails_after_outage"],
    [
      "an app that has exited, so that its check can't pass",
      id,
      again(1, [], { app: { crash: "exited with 1" }, check: { exit: 1, endedAt: 99, output: "" } }),
      "failed stuck_after_outage",
    ],
  ]);
});

describe("among events", () => {
  const forged = (status, ending) =>
    trace([event(INSERTED, [extra(status), 204], { met: "tampered_event" })], {
      report: status < 300 ? [reported("forgery_accepted")] : [],
      ...ending,
    });
  const swapped = (cameAt) =>
    trace([event(INSERTED, [{ status: 204, at: cameAt }], { met: "swapped_events" }), event(REQUESTED)], {
      exit: 1,
      end: 400,
    });
  const twice = (answers, ending) => trace([event(INSERTED, answers, { met: "duplicate_event" })], ending);
  table([
    ["a refused forgery", "tampered_event", forged(401), "passed"],
    ["one that gets 200", "tampered_event", forged(200), "failed accepts_tampered"],
    ["one that gets 202", "tampered_event", forged(202), "warning queues_forgery"],
    ["one that gets 202 and does harm", "tampered_event", forged(202, TWICE), "failed accepts_tampered"],
    ["one that the consumer dies of", "tampered_event", forged(undefined, FAILS), "failed upset_by_forgery"],
    ["a duplicate that fails the test", "duplicate_event", twice([extra(204), 204], FAILS), "failed no_deduplication"],
    [
      "one that the consumer dies of, too",
      "duplicate_event",
      twice([extra(204), {}], FAILS),
      "failed no_deduplication",
    ],
    ["one that is never answered", "duplicate_event", twice([extra(204), {}]), "skipped"],
    ["an event that was overtaken", "swapped_events/1", swapped(30), "failed trusts_event_order"],
    ["one that was only late", "swapped_events/1", swapped(15), "failed unexplained"],
  ]);
});

describe("with small pages", () => {
  const page = (cursor, next_cursor) =>
    call(LIST, {
      met: "small_pages",
      body: JSON.stringify({ page: { cursor } }),
      response: JSON.stringify({ pagination: { next_cursor } }),
    });
  table([
    ["a cursor that is left", `small_pages/${LIST}`, trace([page(null, "b")], FAILS), "failed unfollowed_cursor"],
    [
      "every cursor followed",
      `small_pages/${LIST}`,
      trace([page(null, "b"), page("b", null)], FAILS),
      "failed unexplained",
    ],
  ]);
});

describe("after a crash", () => {
  const killed = call(ADD, { met: "kill", status: undefined });
  const crashed = (steps, ending, downtime) =>
    trace([killed, ...steps], {
      ...APP,
      end: 500,
      downtime: { at: 12, backAt: 300, resent: [], ...downtime },
      ...ending,
    });
  const id = at("crash_after_write", ADD);
  table([
    ["finishing", id, crashed([]), "passed"],
    ["writing again", id, crashed([call(ADD)], TWICE), "failed repeats_after_crash"],
    ["losing the work", id, crashed([], FAILS), "failed loses_work_in_crash"],
    ["taking it up late", id, crashed([call(ORDER, { at: 900 })], FAILS), "warning late_retry"],
    ["staying down", id, crashed([], FAILS, { failure: "exited with 1" }), "failed no_restart"],
    [
      "refusing the repeated request",
      id,
      crashed([], { exit: 1 }, { resent: ["POST /estimates"] }),
      "warning request_cut_off",
    ],
    ["surviving SIGKILL", id, crashed([], FAILS, { hasSurvived: true }), "skipped"],
  ]);
});

describe("with a difficult supplier", () => {
  const declined = (stage, exit) =>
    trace([call(ORDER, { met: "declined_order" })], { exit, worlds: [worldWith(["Hood"], stage)] });
  const id = at("declined_order", ORDER);
  table([
    ["getting as far, whatever the test says", id, declined("ordered", 1), "passed"],
    [
      "stopping short",
      id,
      declined("estimated", 0),
      "warning unhandled_decline",
      { problems: ["The suppliers declined, and 1 part of job A was never ordered"] },
    ],
  ]);
});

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

test("those two tables lack only the trouble of a supplier's drill", () => {
  const lacking = TROUBLES.filter(({ name }) => !new Map(ONE_OF_EACH).has(name));
  expect(lacking.map(({ name }) => name)).toEqual(["cancelled_order"]);
});
