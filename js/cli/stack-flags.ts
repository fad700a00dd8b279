// The flags for the user's own processes, which exec and the drill share.
import type { Commands } from "../processes/stack.js";
import { type Flag, type Invocation, UsageError, warn } from "./command.js";

const value = "'COMMAND'";

export const STACK_FLAGS = {
  app: { value, about: "A shell command that starts your app on $PORT. It is ended after the run" },
  worker: {
    value,
    about: "A command that starts a process of the app that listens on nothing. Give it once for each",
    repeats: true,
  },
  ready: { value: "PATH", about: "Wait until the app answers this path with a status below 500" },
  before: {
    value,
    about: "A command to run before the app starts, such as to create the database $RAILS_SANDBOX_RUN_ID",
  },
  after: { value, about: "A command to run after the app has ended, also after a failure or Ctrl-C" },
  kill: { value, about: "A command that takes the place of SIGKILL, for an app in a container" },
  check: { value, about: "A command that must pass after the run, while the app is still up" },
} satisfies Record<string, Flag>;

/** People leave the slash out, or give a whole URL. */
function pathOf(ready: string): string {
  if (/^[a-z]:\//i.test(ready))
    throw new UsageError(
      `--ready is ${ready}. Git Bash turns /health into a file's path, so leave the first slash out.`,
    );
  const path = ready.trim().replace(/^(https?:\/\/[^/]*)?\/*/i, "");
  const { pathname, search } = new URL(`http://app/${path}`);
  return pathname + search;
}

export function commandsOf({ text, texts }: Invocation): Commands {
  const [app, ready, before, after, kill, check] = ["app", "ready", "before", "after", "kill", "check"].map(text);
  const workers = texts("worker");
  if (texts("app").length > 1)
    warn("Only the last --app is started. Start each other process of your app with --worker.");
  if (ready !== undefined && app === undefined) throw new UsageError("--ready needs --app, whose port it asks.");
  if (kill !== undefined && app === undefined && workers.length === 0)
    throw new UsageError("--kill needs --app or --worker, which it ends.");
  return { app, workers, ready: ready && pathOf(ready), before, after, kill, check };
}
