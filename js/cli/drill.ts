import { type Command, PATIENCE_SECONDS } from "./command.js";
import { serve } from "./serve.js";
import { SCENARIO_FLAG } from "./scenario-flag.js";
import { STACK_FLAGS } from "./stack-flags.js";

export const drill: Command = {
  about: `Run your happy-path test again under the failures that fit it. It exits with 1 if the test copes badly with one.

Each run has a fresh sandbox, and starts the app and the other commands as exec does. A case has an id such as
lost_response/repairer.jobs.insert/1. A PATTERN is whole parts of an id, with * for any text; give several with commas.`,
  runsProgram: true,
  flags: {
    as: { value: "SIDE", about: "Whose calls and events to trouble: repairer (default) or supplier" },
    scenario: SCENARIO_FLAG,
    seed: serve.flags.seed,
    ...STACK_FLAGS,
    port: { value: "PORT", about: "Keep the sandbox at this port for all runs, for an app that is already running" },
    host: serve.flags.host,
    deep: { about: "Also try outages, races, a difficult supplier and, with --app, crashes and recovery" },
    only: { value: "PATTERN", about: "Run only these cases", repeats: true },
    skip: { value: "PATTERN", about: "Leave these cases out", repeats: true },
    "last-failed": { about: "Run only the cases that failed last time" },
    list: { about: "List the cases after the clean runs, and stop" },
    patience: {
      value: "SECONDS",
      about: `How long to wait for a time-out, a retry or the app (default: ${PATIENCE_SECONDS})`,
    },
    jobs: { value: "COUNT", about: "How many runs at once (default: 1), or auto to find out" },
    bail: { about: "Stop at the first failure" },
    known: { value: "FILE", about: "The findings in this file don't fail the drill" },
    accept: { about: "Write this drill's findings into that file, and take out those that are fixed" },
    strict: { about: "Let a warning fail the drill too, unless it is known" },
    brief: { about: "Print only each cause, its fix and a command for the rest. It shortens --json too" },
    json: { about: "Print the results as JSON" },
    junit: { value: "FILE", about: "Also write them to this file as JUnit XML" },
    html: { value: "FILE", about: "Also write them to this file as a web page" },
  },
  run: async (invocation) => (await import("./drill-run.js")).runDrill(invocation),
};
