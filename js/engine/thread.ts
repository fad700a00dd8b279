// The entry of the worker thread that `startSandbox` serves from. Any message stops it.
import { parentPort, workerData } from "node:worker_threads";
import { type ServerPlan, startServer } from "./server.js";
import type { ThreadReport } from "./thread-starter.js";

const report = (message: ThreadReport): void => parentPort?.postMessage(message, []);

async function serve(): Promise<void> {
  const { url, credentials, stop, stopped } = await startServer(workerData as ServerPlan, (text) =>
    report({ type: "log", text }),
  );
  report({ type: "ready", url, credentials });
  await Promise.race([stopped, new Promise((resolve) => parentPort?.once("message", resolve))]);
  await stop();
}

// In a worker, `exit` ends only the thread. A preloaded script's timers would keep it running.
void serve()
  .catch((error: Error) => report({ type: "failed", message: error.message }))
  .finally(() => process.exit());
