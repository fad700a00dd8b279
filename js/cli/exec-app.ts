// `exec --app` and `exec --check`, which load only when one of those flags is given.
import { APP_ADVICE, startApp } from "../processes/app.js";
import { withOutput } from "../processes/output.js";
import { proxyTo } from "../processes/proxy.js";
import { withRunFolder } from "../processes/run-folder.js";
import { runChild } from "./child.js";
import { EXIT, warn } from "./command.js";
import { abortOnSignal, exitCodeOf } from "./signals.js";

export interface Extras {
  /** Shell commands. */
  app: string | undefined;
  check: string | undefined;
  patienceMs: number;
}

/** Through a proxy its reads are an observer's, and meet no fault that the test has left behind. */
async function runCheck(check: string, environment: NodeJS.ProcessEnv): Promise<number> {
  const proxy = await proxyTo(environment.RAILS_SANDBOX_URL ?? "", { "x-partifact-observer": "1" });
  const code = await runChild(check, { ...environment, RAILS_SANDBOX_URL: proxy.url }).finally(proxy.close);
  if (code !== EXIT.ok) warn(`The check exited with ${code}.`);
  return code;
}

/** Resolves to the exit code. The app's output is shown only if something fails. */
async function run(program: string[], extras: Extras, environment: NodeJS.ProcessEnv): Promise<number> {
  const { app: shellCommand, check, patienceMs } = extras;
  const signal = abortOnSignal();
  const app =
    shellCommand === undefined ? undefined : await startApp({ shellCommand, environment, patienceMs, signal });
  const variables = { ...environment, RAILS_SANDBOX_APP_URL: app?.url ?? environment.RAILS_SANDBOX_APP_URL };
  const tested = app?.failure ? EXIT.unavailable : await runChild(program, variables);
  const crash = app?.crash();
  const checked = check === undefined || app?.failure || signal.aborted ? EXIT.ok : await runCheck(check, variables);
  const [code, output] = [tested || checked, (await app?.stop()) ?? ""];
  if (signal.aborted) return app?.failure ? exitCodeOf(signal.reason) : code;
  if (app?.failure) warn(withOutput(`The app ${app.failure}. ${APP_ADVICE}`, output));
  else if (crash) warn(withOutput(`The app ${crash} while the command ran.`, output));
  else if (code !== 0 && output.trim()) warn(withOutput("The app's last output:", output));
  return code;
}

export const runWithExtras = (program: string[], extras: Extras, environment: NodeJS.ProcessEnv): Promise<number> =>
  withRunFolder(environment, (withFolder) => run(program, extras, withFolder));
