// The empty folder that an app, its test and the user's check share for one run.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** `work` gets the environment with the folder in it. The folder is deleted afterwards. */
export async function withRunFolder<T>(
  environment: NodeJS.ProcessEnv,
  work: (environment: NodeJS.ProcessEnv) => Promise<T>,
): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), "rails-sandbox-run-"));
  try {
    return await work({ ...environment, RAILS_SANDBOX_RUN_DIR: folder });
  } finally {
    try {
      rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
    } catch {
      // A container may have left files that only root can delete.
    }
  }
}
