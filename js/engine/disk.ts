// What the data folder needs of the disk beyond what SQLite does.
import * as fs from "node:fs";
import { dirname, join } from "node:path";

export const COPY_SUFFIX = ".copy";
/** More than any one of SQLite's own writes. */
const TRIAL_BYTES = 64 * 1024;

/** Makes the folder if need be, and throws unless it can be written to. */
export function makeWritableFolder(folder: string): void {
  try {
    fs.mkdirSync(folder, { recursive: true });
  } catch (error) {
    // Node reports a read-only disk as a missing folder. The nearest one that exists gives the real cause.
    let parent = folder;
    while (!fs.existsSync(parent) && parent !== dirname(parent)) parent = dirname(parent);
    if ((error as NodeJS.ErrnoException).code === "ENOENT") fs.accessSync(parent, fs.constants.W_OK);
    throw error;
  }
  fs.accessSync(folder, fs.constants.W_OK);
}

/** The system's error for a write in this folder, if there is one. SQLite calls them all an I/O error. */
export function writeFailureIn(folder: string): Error | undefined {
  const file = join(folder, "trial");
  try {
    fs.writeFileSync(file, new Uint8Array(TRIAL_BYTES));
    return undefined;
  } catch (error) {
    return error as Error;
  } finally {
    if (fs.existsSync(file)) fs.rmSync(file);
  }
}

function flush(path: string, flags: string): void {
  const descriptor = fs.openSync(path, flags);
  try {
    fs.fsyncSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

/** Puts a copy in a file's place, so that a process which still has it open can no longer change it. */
export function replaceWithCopy(path: string): void {
  const copy = path + COPY_SUFFIX;
  try {
    fs.copyFileSync(path, copy);
    flush(copy, "r+");
    fs.renameSync(copy, path);
    flush(dirname(path), "r");
  } catch {
    // It may not exist, or there may be no room for it. A world must open after a crash even on a full disk.
    fs.rmSync(copy, { force: true });
  }
}
