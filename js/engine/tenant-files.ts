// A SQLite file for each tenant, as workerd lays them out. They are touched only while the folder's claim is held.
import type { Databases } from "#bindings";
import { existsSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import sqlite, { type Database, type Statement } from "node-sqlite3-wasm";
import { reasonOf } from "../files.js";
import { COPY_SUFFIX, makeWritableFolder, replaceWithCopy, writeFailureIn } from "./disk.js";

export interface TenantFiles {
  databases: Databases;
  storedTenants: string[];
  close(): void;
}

interface OpenFile {
  database: Database;
  statements: Map<string, Statement>;
}

/** Each takes two descriptors, and macOS gives a process 256. */
const MOST_OPEN_FILES = 48;
const MOST_STATEMENTS = 32;
const FILE_NAME = /^(?<tenant>[0-9a-f]{64})\.sqlite(?<suffix>.*)$/;
/** The database goes first: without it the rest is ignored, whereas without its log it would be an older world. */
const SUFFIXES = ["", "-wal", "-shm", "-journal", ".lock", COPY_SUFFIX, `-wal${COPY_SUFFIX}`];
const OF_THE_DISK = /disk I\/O error|disk is full|unable to open|Could not open|readonly database/;

const remove = (path: string): void => rmSync(path, { force: true, recursive: true });

/** The hint goes to the caller, so it names no path. */
const withHint = (message: string, hint: string): Error => Object.assign(new Error(message), { hint });

function explained(error: Error, path: string, folder: string): Error {
  const message = `${path}: ${error.message}`;
  if (!OF_THE_DISK.test(error.message)) return new Error(message, { cause: error });
  const failure = writeFailureIn(folder);
  const reason = (failure && reasonOf(failure)) ?? "its disk may be full or failing";
  const hint = `the sandbox can't write to its data folder, since ${reason}; mend that, and then repeat the call`;
  return withHint(`${message} (${reason})`, hint);
}

function configure(database: Database): void {
  // The library has no shared memory, and only under an exclusive lock does a write-ahead log need none.
  database.exec("PRAGMA locking_mode = EXCLUSIVE; PRAGMA synchronous = FULL; PRAGMA cache_size = -512");
  if (database.get("PRAGMA journal_mode")?.journal_mode === "wal") return;
  // The library never plays back a crash's rollback journal, so the switch, a write of one page, must leave none.
  database.exec("PRAGMA journal_mode = MEMORY; PRAGMA journal_mode = WAL");
}

function forgetStatement({ statements }: OpenFile, sql: string): void {
  try {
    statements.get(sql)?.finalize();
  } catch {
    // It is freed all the same. This only repeats the error of its last run.
  }
  statements.delete(sql);
}

function run(file: OpenFile, sql: string, parameters: string[]): string[] {
  const statement = file.statements.get(sql) ?? file.database.prepare(sql);
  // A map keeps its order, so the first entry is the one that was used longest ago.
  file.statements.delete(sql);
  file.statements.set(sql, statement);
  const [oldest = sql] = file.statements.keys();
  if (file.statements.size > MOST_STATEMENTS) forgetStatement(file, oldest);
  try {
    return statement.all(parameters).flatMap((row) => Object.values(row).map((cell) => String(cell ?? "")));
  } catch (error) {
    // The library refuses the next run of a statement that has failed.
    forgetStatement(file, sql);
    throw error;
  }
}

/** Also finishes any deletion that a crash cut short. */
function findTenants(folder: string): string[] {
  const names = new Set(readdirSync(folder));
  const tenants = [];
  for (const name of names) {
    const { tenant, suffix = "" } = FILE_NAME.exec(name)?.groups ?? {};
    if (!tenant || !SUFFIXES.includes(suffix)) continue;
    if (!suffix) tenants.push(tenant);
    else if (!names.has(`${tenant}.sqlite`)) remove(join(folder, name));
  }
  return tenants;
}

export function openTenantFiles(folder: string, isHeld: () => boolean): TenantFiles {
  makeWritableFolder(folder);
  const openFiles = new Map<string, OpenFile>();
  let closed = false;

  function checkClaim(): void {
    if (isHeld()) return;
    const hint = "this sandbox has lost its data folder and is stopping; call the one that now has the folder";
    throw withHint(`${folder} is no longer this server's.`, hint);
  }

  function pathOf(tenant: string): string {
    if (closed) throw new Error(`${folder} has been closed.`);
    checkClaim();
    if (!FILE_NAME.test(`${tenant}.sqlite`)) throw new Error(`${JSON.stringify(tenant)} is not a tenant's key.`);
    return join(folder, `${tenant}.sqlite`);
  }

  function closeFile(tenant: string): void {
    const file = openFiles.get(tenant);
    // Closing writes to the file, and deletes its log, which may by now be another server's.
    if (!file || !isHeld()) return;
    openFiles.delete(tenant);
    for (const sql of file.statements.keys()) forgetStatement(file, sql);
    file.database.close();
  }

  function openFile(path: string): OpenFile {
    for (const [tenant, { database }] of openFiles) {
      if (openFiles.size < MOST_OPEN_FILES) break;
      if (!database.inTransaction) closeFile(tenant);
    }
    // The library's lock is a folder, which outlasts a crash. Or its owner is paused, perhaps in the middle of a write.
    if (existsSync(`${path}.lock`)) [path, `${path}-wal`].forEach(replaceWithCopy);
    remove(`${path}.lock`);
    // workerd's index of the log would go out of date.
    remove(`${path}-shm`);
    const database = new sqlite.Database(path);
    try {
      configure(database);
    } catch (error) {
      database.close();
      throw error;
    }
    return { database, statements: new Map() };
  }

  function execute(tenant: string, sql: string, parameters: string[]): string[] {
    const path = pathOf(tenant);
    const reads = /^\s*SELECT\b/i.test(sql);
    let file = openFiles.get(tenant);
    if (reads && !file && !existsSync(path)) return [];
    // After some failures, such as a full disk, SQLite has rolled back already.
    if (sql === "ROLLBACK" && !file?.database.inTransaction) return [];
    let cells;
    try {
      file ??= openFile(path);
      openFiles.delete(tenant);
      openFiles.set(tenant, file);
      cells = run(file, sql, parameters);
    } catch (error) {
      // workerd leaves an empty database behind an expired world, and so does a crash before the first commit.
      if (reads && (error as Error).message.startsWith("no such table")) return [];
      checkClaim();
      throw explained(error as Error, path, folder);
    }
    // A write counts only if the claim outlasted it. The next owner then finds it.
    if (!reads) checkClaim();
    return cells;
  }

  function deleteTenant(tenant: string): void {
    const path = pathOf(tenant);
    closeFile(tenant);
    for (const suffix of SUFFIXES) remove(path + suffix);
  }

  return {
    databases: { execute, delete: deleteTenant },
    storedTenants: findTenants(folder),
    close() {
      closed = true;
      for (const tenant of openFiles.keys()) closeFile(tenant);
    },
  };
}
