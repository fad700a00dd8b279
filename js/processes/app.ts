// The user's app under --app: started before the test, and ended after it.
import { setTimeout as sleep } from "node:timers/promises";
import { describeExit } from "./exit.js";
import { releasePort, reservePort, urlAt } from "./ports.js";
import { Supervised } from "./supervised.js";

export interface AppPlan {
  shellCommand: string;
  environment: NodeJS.ProcessEnv;
  /** How long it may take to listen. */
  patienceMs: number;
  signal: AbortSignal;
}

export interface App {
  /** Why it didn't come up, in words that follow "the app". Nothing if it did. */
  failure: string | undefined;
  /** Set if it came up. */
  url: string | undefined;
  /** How it ended, if it has failed since it came up. */
  crash(): string | undefined;
  /** Sends SIGKILL. Resolves to whether it has stopped listening. */
  kill(): Promise<boolean>;
  /** Starts it on the same port and folder. Resolves to why it didn't come up, if it didn't. */
  restart(): Promise<string | undefined>;
  freeze(ms: number): Promise<void>;
  /** Resolves to the end of what it wrote. */
  stop(): Promise<string>;
}

const POLL_MS = 20;
/** Between SIGTERM and SIGKILL. `docker run`, for one, needs the first to end its container. */
const GRACE_MS = 2000;

/** The app's URL, or why it has none. */
async function comingUp(app: Supervised, port: number, plan: AppPlan): Promise<{ url?: string; failure?: string }> {
  const deadline = performance.now() + plan.patienceMs;
  for (; !plan.signal.aborted; await sleep(POLL_MS)) {
    // A command that ends well may have put the app in the background.
    const exit = app.exit === 0 && app.isAlive ? undefined : app.exit;
    const url = await urlAt(port);
    if (url) return { url };
    if (exit !== undefined) return { failure: `${describeExit(exit)} before it listened on PORT` };
    if (performance.now() > deadline)
      return { failure: `did not listen on PORT (${port}) within ${plan.patienceMs / 1000} s` };
  }
  return { failure: "was interrupted" };
}

export const APP_ADVICE =
  "The command in --app must listen on the port in the variable PORT. Put $PORT in single quotes, so that your shell leaves it alone. If the app is just slow, raise --patience.";

export async function startApp(plan: AppPlan): Promise<App> {
  const port = await reservePort();
  const variables = { PORT: String(port), RAILS_SANDBOX_APP_URL: `http://127.0.0.1:${port}` };
  let app!: Supervised;
  let isUp = false;
  let earlierOutput = "";

  async function launch(): Promise<{ url?: string; failure?: string }> {
    app = new Supervised(plan.shellCommand, { ...plan.environment, ...variables });
    const cannotStart = app.exited.then(
      () => new Promise<never>(() => {}),
      (error: Error) => ({ failure: `could not be started (${error.message})` }),
    );
    const outcome = await Promise.race([comingUp(app, port, plan), cannotStart]);
    isUp = !outcome.failure;
    return outcome;
  }

  const { url, failure } = await launch();
  return {
    failure,
    url,
    crash: () => (app.exit && isUp ? describeExit(app.exit) : undefined),
    async kill() {
      isUp = false;
      earlierOutput += await app.end();
      const deadline = performance.now() + GRACE_MS;
      for (; await urlAt(port); await sleep(POLL_MS)) if (performance.now() > deadline) return false;
      return true;
    },
    restart: async () => (await launch()).failure,
    freeze: (ms) => app.freeze(ms),
    async stop() {
      const output = await app.end(GRACE_MS);
      releasePort(port);
      return earlierOutput + output;
    },
  };
}
