// `exec --app`, which loads only when that flag is given.
import { APP_ADVICE, type AppPlan, startApp } from "../processes/app.js";
import { withOutput } from "../processes/output.js";
import { runChild } from "./child.js";
import { EXIT, warn } from "./command.js";
import { abortOnSignal, exitCodeOf } from "./signals.js";

/** Resolves to the exit code. The app's output is shown only if something fails. */
export async function runWithApp(program: string[], plan: Omit<AppPlan, "signal">): Promise<number> {
  const signal = abortOnSignal();
  const app = await startApp({ ...plan, signal });
  const code = app.failure ? EXIT.unavailable : await runChild(program, { ...plan.environment, ...app.variables });
  const crash = app.crash();
  const output = await app.stop();
  if (signal.aborted) return app.failure ? exitCodeOf(signal.reason) : code;
  if (app.failure) warn(withOutput(`The app ${app.failure}. ${APP_ADVICE}`, output));
  else if (crash) warn(withOutput(`The app ${crash} while the command ran.`, output));
  else if (code !== 0 && output.trim()) warn(withOutput("The app's last output:", output));
  return code;
}
