const checks = require("./checks.cjs");

describe.each(["useRealTimers", "useFakeTimers"])("%s", (timers) => {
  beforeEach(() => jest[timers]());
  test.each(["startSandbox", "createSandbox"])("%s", (name) => checks[name](require), 60_000);
});
