// What one trace shows about a call that failed.
import { describe, expect } from "vitest";
import { APP, FAILS, seen, table, TWICE } from "./table.js";
import { ADD, at, call, event, failing, INSERTED, LIST, OPEN, ORDER, reported, trace } from "./traces.js";

describe("after a failed call", () => {
  const [error, lost] = [at("error", ADD), at("lost_response", ADD)];
  const lostWrite = failing(ADD, "lost_response");
  const secondRead = [failing(ADD, "failed_recovery"), failing(LIST, "failed_recovery")];
  table([
    ["a retry", error, trace([failing(ADD), call(ADD)]), "passed"],
    ["none", error, trace([failing(ADD)], FAILS), "failed no_retry", { key: `no_retry at ${ADD}` }],
    [
      "none from a worker that has died, however long the test waits",
      error,
      trace([failing(ADD)], { ...FAILS, end: 40_000, app: { deadWorker: "the worker `w` exited with 1" } }),
      "failed worker_exits",
      { doubts: [], tips: [expect.stringMatching(/^A likely reason: A 503 is not retried/)] },
    ],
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
