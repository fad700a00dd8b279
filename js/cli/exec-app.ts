// `exec` with an app, a check or another command of the user's. It loads only when one of those flags is given.
import { appAdvice, namesPort, WORKER_ADVICE } from "../processes/app.js";
import type { HookFailure } from "../processes/hook.js";
import { ending, linesFrom, under } from "../processes/output.js";
import { proxyTo } from "../processes/proxy.js";
import { type Commands, Stack } from "../processes/stack.js";
import { survivors } from "../processes/supervised.js";
import { runChild } from "./child.js";
import { EXIT, warn } from "./command.js";
import { abortOnSignal, exitCodeOf } from "./signals.js";

const tell = ({ message, output }: HookFailure): void => warn(under(message, ending(output)));

/** Through a proxy its reads are an observer's, and meet no fault that the test has left behind. */
async function runCheck(check: string, environment: NodeJS.ProcessEnv): Promise<number> {
  const proxy = await proxyTo(environment.RAILS_SANDBOX_URL ?? "", { "x-partifact-observer": "1" });
  const code = await runChild(check, { ...environment, RAILS_SANDBOX_URL: proxy.url }).finally(proxy.close);
  if (code !== EXIT.ok) warn(`The check exited with ${code}.`);
  return code;
}

/** In words. Nothing if all of the app came up and stayed up. */
function appFailureIn({ app, startFailure }: Stack, commands: Commands): string | undefined {
  if (app?.deadWorker) return `The app lost a process: ${app.deadWorker}. ${WORKER_ADVICE}`;
  if (startFailure) return `The app ${startFailure}. ${appAdvice(namesPort(commands.app))}`;
  return app?.crash && `The app ${app.crash} while the command ran.`;
}

/** Resolves to the exit code. The app's output is shown only if something fails. */
export async function runInStack(
  program: string[],
  commands: Commands,
  given: NodeJS.ProcessEnv,
  patienceMs: number,
): Promise<number> {
  const [signal, stack, { check }] = [abortOnSignal(), new Stack(commands), commands];
  survivors.on("found", warn);
  try {
    const environment = await stack.open({ environment: given, patienceMs, signal }, true);
    signal.throwIfAborted();
    if (stack.hookFailure) return (tell(stack.hookFailure), EXIT.unavailable);
    const { isUp } = stack;
    const tested = isUp ? await runChild(program, environment) : EXIT.unavailable;
    const [failure, lostWorker] = [appFailureIn(stack, commands), stack.app?.deadWorker];
    const checked = check === undefined || !isUp || signal.aborted ? EXIT.ok : await runCheck(check, environment);
    const lines = linesFrom(await stack.stopApp(), ending);
    if (signal.aborted) return tested || checked;
    const code = tested || checked || (lostWorker ? EXIT.unavailable : EXIT.ok);
    if (failure ?? (code !== EXIT.ok && lines.length > 0)) warn(under(failure ?? "The app's last output:", lines));
    return code;
  } catch (error) {
    if (!signal.aborted) throw error;
    return exitCodeOf(signal.reason);
  } finally {
    const failure = await stack.close();
    if (failure) tell(failure);
  }
}
