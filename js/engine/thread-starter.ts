// Runs a server in a worker thread, where it answers even while its caller blocks or fakes the timers.
import { Worker } from "node:worker_threads";
import { packageFile } from "./package-files.js";
import type { RunningServer, ServerPlan } from "./server.js";
import type { Credentials } from "./tenants.js";

export type ThreadReport =
  | { type: "ready"; url: string; credentials: Credentials }
  | { type: "log"; text: string }
  | { type: "failed"; message: string };

export function startServerThread(plan: ServerPlan, log: (text: string) => void): Promise<RunningServer> {
  // The caller's own flags, such as --input-type or a loader, would break the thread.
  const worker = new Worker(packageFile("thread.js"), { workerData: plan, execArgv: [] });
  const stopped = new Promise<void>((resolve) => worker.once("exit", () => resolve()));
  const stop = (): Promise<void> => {
    worker.postMessage("stop", []);
    return stopped;
  };

  return new Promise((resolve, reject) => {
    let ready = false;
    let failure = "The sandbox's thread ended before it was ready.";
    const fail = ({ message }: { message: string }): void => {
      if (ready) log(`The sandbox failed: ${message}\n`);
      else failure = message;
    };
    worker.on("error", fail).on("message", (report: ThreadReport) => {
      if (report.type === "log") return log(report.text);
      if (report.type === "failed") return fail(report);
      ready = true;
      resolve({ url: report.url, credentials: report.credentials, stop, stopped });
    });
    void stopped.then(() => reject(new Error(failure)));
  });
}
