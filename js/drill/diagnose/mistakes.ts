// The causes that several troubles can show, and the fix for each. A trouble's own cause is in its entry.
import type { Mistake } from "../model.js";

const TABLE = {
  blind_retry: {
    title: "A retry repeats a write",
    fix: "A failed call may have taken effect. Read what exists before you write again.",
    forJobs: "To open a job, keep its reference and set if.exists to ignore.",
  },
  retry_refused: {
    title: "A retry is refused, because the first call took effect",
    fix: "Read what exists before you write again.",
    forJobs: "To open a job, set if.exists to ignore.",
  },
  retry_differs: {
    title: "A retry differs from the call that failed",
    fix: "Build the whole request anew for each try. A stream or a Request object gives up its body the first time that it is sent.",
  },
  skips_redelivery: {
    title: "An event came again and got a 2xx, but its work was never done",
    fix: "Note an event as handled only once its work is done or stored. If the work fails, take the note back before you answer.",
  },
  never_exits: {
    title: "The command never exits, though all of its calls were answered",
    fix: "Read or cancel the body of every response, a failed one too. Then look for a timer or a connection that the retry leaves open.",
  },
  ignores_retry_after: {
    title: "A 429 is retried too soon",
    fix: "Wait the seconds in Retry-After before you call again.",
  },
  no_timeout: {
    title: "A call has no time-out",
    fix: "Give every call a time-out. If yours is longer than the drill waits, raise --patience.",
    mayBeOwnRead: true,
  },
  bad_recovery: {
    title: "The flow goes on after a failed call, and ends wrong",
    fix: "Make the step safe to run again from its start, and take its result from what you read back. Never take a failure for an empty answer.",
  },
  upset_by_forgery: {
    title: "A forged event upsets the consumer",
    fix: "Verify an event before you do anything else with it, and answer 401 without throwing.",
  },
  no_restart: {
    title: "The app doesn't start again after a crash",
    fix: "Let it start on what a killed run has left behind, such as its tables and a stale lock file.",
  },
  worker_exits: {
    title: "A worker's process ends",
    fix: "Catch the error, mark the task as failed or try it again, and go on with the next. Read the worker's output.",
  },
  retried_permanent_error: {
    title: "A call that was refused for good is sent again unchanged",
    fix: "Retry only 429, 5xx and network errors. After any other 4xx, change the request or give up.",
  },
  report_error: {
    title: "The sandbox's report has an error that the clean runs didn't have",
    fix: "Look the error up in the manual, under the report's rules.",
  },
  check_failed: {
    title: "Your check fails",
    fix: "What the check asserts must hold under every trouble, also where the work can't be finished. Read its output.",
  },
  unsteady: {
    title: "The run goes wrong before it meets the trouble",
    fix: "The trouble is not to blame. Look for state that an earlier run left behind, or give each run its own with --app.",
  },
  unexplained: {
    title: "The run goes wrong, and what was seen fits no known mistake",
    fix: "The drill can't name a cause. Read the timeline and the output.",
  },

  // These are only ever warnings.
  flaky: {
    title: "The test is flaky",
    fix: "The same run both failed and passed. Look for a race or a tight deadline, and try a lower --jobs.",
  },
  unproved: {
    title: "A case failed, and the drill ended before it could check that",
    fix: "Run it again with --only.",
  },
  still_waiting: {
    title: "The test gave up while the client was still waiting",
    fix: "Give every call a time-out, and in tests keep it well under the test's own deadline. Until then the drill can't see what it does after one.",
  },
  late_retry: {
    title: "The test gave up before the app retried",
    fix: "Shorten the app's pauses in tests, or let the test wait longer.",
  },
  late_finish: {
    title: "The test ended before the app had finished",
    fix: "Let the test wait for the last thing that the app does.",
  },
  own_read: {
    title: "A last read doesn't cope, but may be the test's own",
    fix: "If the test makes this read to check the result, send the header x-partifact-observer: 1 with it, and the drill leaves it alone. If your integration makes it, give it a time-out and retries.",
  },
  short_pause: {
    title: "A failing call is repeated with hardly a pause",
    fix: "Wait before each retry, longer each time, and give up after a few. If only your tests cut the pause this short, all is well.",
  },
  app_exits: {
    title: "The app's process ends over one failed task",
    fix: "Catch the error, mark the task as failed, and keep serving.",
  },
  slow_restart: {
    title: "The test can't wait for the app to start again",
    fix: "Give the test's requests and its deadline time for one more start of the app. Until then the drill can't see what a crash does.",
  },
  request_cut_off: {
    title: "The crash cut off a request of the test, which failed when the drill sent it again",
    fix: "The world came out right. Let the app answer a repeated request as it did the first one, or let the test accept the refusal.",
  },
  leaks_secret: {
    title: "A secret is printed",
    fix: "Log a failed call's method and status, never the whole error, request or settings. A test runner may also print the arguments in a traceback.",
  },
  queues_forgery: {
    title: "A forged event is answered with 202, and nothing shows whether it was then discarded",
    fix: "Verify an event before you queue it, and answer 401 to a forgery. If you verify later, assert that its work was not done.",
  },
} satisfies Record<string, Omit<Mistake, "cause">>;

export const mistake = (cause: keyof typeof TABLE): Mistake => ({ cause, ...TABLE[cause] });
