// The folder behind `--data`: one server's claim on it, and a SQLite file for each tenant.
import type { Databases } from "#bindings";
import { accessSync, constants, mkdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileFailure } from "../files.js";
import { claimFolder } from "./folder-claim.js";
import { openTenantFiles } from "./tenant-files.js";

export interface DataFolder {
  databases: Databases;
  /** The keys of the tenants that had a file at the start. */
  storedTenants: string[];
  /** Call it once the server listens. A server that is refused the folder names this address. */
  announce(url: string): void;
  close(): Promise<void>;
}

/** workerd chose this name, and stored worlds are found by it. */
const TENANTS = "rails-sandbox-TenantObject";

export async function openDataFolder(path: string): Promise<DataFolder> {
  const folder = resolve(path);
  const explain = (error: NodeJS.ErrnoException): never => {
    throw error.code ? fileFailure(`keep data in ${folder}`, error) : error;
  };
  try {
    mkdirSync(folder, { recursive: true });
    accessSync(folder, constants.W_OK);
  } catch (error) {
    explain(error as Error);
  }
  const claim = await claimFolder(folder).catch(explain);
  const files = await openTenantFiles(join(folder, TENANTS)).catch((error: Error) => {
    claim.release();
    return explain(error);
  });
  return {
    databases: files.databases,
    storedTenants: files.storedTenants,
    announce: claim.announce,
    async close() {
      try {
        files.close();
      } finally {
        claim.release();
      }
    },
  };
}
