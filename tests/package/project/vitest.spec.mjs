import * as library from "rails-sandbox";
import * as client from "rails-sandbox/client";
import * as engine from "rails-sandbox/engine";
import checks from "./checks.cjs";

const entries = { "rails-sandbox": library, "rails-sandbox/client": client, "rails-sandbox/engine": engine };

describe.each(["useRealTimers", "useFakeTimers"])("%s", (timers) => {
  beforeEach(() => void vi[timers]());
  test.each(["startSandbox", "createSandbox"])("%s", (name) => checks[name]((entry) => entries[entry]), 60_000);
});
