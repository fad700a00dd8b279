// The folder behind `--data`: one server's claim on it, and a SQLite file for each tenant.
import type { Databases } from "#bindings";
import { join, resolve } from "node:path";
import { fileFailure } from "../files.js";
import { makeWritableFolder } from "./disk.js";
import { claimFolder } from "./folder-claim.js";
import { openTenantFiles } from "./tenant-files.js";

export interface DataFolder {
  databases: Databases;
  /** The keys of the tenants that had a file at the start. */
  storedTenants: string[];
  /** Call it once the server listens. A server that is refused the folder names this address. */
  announce(url: string): void;
  /** Resolves to the reason, if this server loses the folder. Its files can then no longer be used. */
  lost: Promise<string>;
  close(): Promise<void>;
}

/** workerd chose this name, and stored worlds are found by it. */
const TENANTS = "rails-sandbox-TenantObject";

export async function openDataFolder(path: string): Promise<DataFolder> {
  const folder = resolve(path);
  const explain = (error: NodeJS.ErrnoException): never => {
    throw error.code ? fileFailure(`keep data in ${folder}`, error) : error;
  };
  const explaining = <T>(work: () => T, undo?: () => void): T => {
    try {
      return work();
    } catch (error) {
      undo?.();
      return explain(error as Error);
    }
  };
  explaining(() => makeWritableFolder(folder));
  const claim = await claimFolder(folder).catch(explain);
  const files = explaining(() => openTenantFiles(join(folder, TENANTS), claim.isHeld), claim.release);
  return {
    databases: files.databases,
    storedTenants: files.storedTenants,
    announce: (url) => explaining(() => claim.announce(url)),
    lost: claim.lost.then(
      () =>
        `This sandbox has lost its claim on ${folder}, and stops. Either it was paused for over two seconds and another sandbox took the folder, or the folder was moved or deleted.`,
    ),
    async close() {
      try {
        files.close();
      } finally {
        claim.release();
      }
    },
  };
}
