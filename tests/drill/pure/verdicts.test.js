// What one trace shows under an outage, odd events, a crash or a difficult supplier.
import { describe, expect, test } from "vitest";
import { expectationOf } from "../../../js/drill/clean/expectation.ts";
import { verdictOn } from "../../../js/drill/diagnose/verdict.ts";
import { APP, FAILS, seen, table, TWICE } from "./table.js";
import {
  ADD,
  at,
  call,
  caseOf,
  event,
  extra,
  failing,
  INSERTED,
  inShort,
  LIST,
  OPEN,
  ORDER,
  reported,
  REQUESTED,
  trace,
  worldWith,
} from "./traces.js";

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
    [
      "a worker that ends",
      outage,
      trace(repeats(ADD, "outage", 1), { ...FAILS, app: { deadWorker: "the worker `w` exited with 1" } }),
      "warning worker_exits",
      { problems: ["the worker `w` exited with 1"], tips: [] },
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
    [
      "the same, with the body written another way",
      write,
      trace(
        limited(
          ADD,
          call(ADD, { body: '{"parts": [{"quantity": 2.0, "name": "\\u0048ood"}], "identity": {"external": "A"}}' }),
        ),
      ),
      "failed caps_retry_after",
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
    ["finishing just after the test", id, crashed([call(ORDER, { at: 510 })], { exit: 1 }), "warning late_retry"],
    [
      "losing it while other work goes on",
      id,
      crashed([call(ORDER, { at: 510 })], FAILS),
      "failed loses_work_in_crash",
    ],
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
