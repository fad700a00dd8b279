// The files and folders that a user names.
import { accessSync, constants, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";

const REASONS: Record<string, string> = {
  ENOENT: "there is no such file",
  EISDIR: "it is a folder",
  EEXIST: "it is a file",
  ENOTDIR: "a part of the path is a file",
  EACCES: "permission is denied",
};

function failure(action: string, error: unknown): Error {
  const { code = "", message } = error as NodeJS.ErrnoException;
  return new Error(`Can't ${action}: ${REASONS[code] ?? message}.`);
}

/** `file` may be 0, for standard input. */
export function readBytes(file: string | 0): Uint8Array<ArrayBuffer> {
  try {
    return readFileSync(file);
  } catch (error) {
    throw failure(`read ${file || "standard input"}`, error);
  }
}

/** UTF-8 or UTF-16, with or without a byte-order mark. */
export function readText(file: string): string {
  const bytes = readBytes(file);
  const [first, second] = bytes;
  const encoding = first === 0xfe || first === 0 ? "utf-16be" : first === 0xff || second === 0 ? "utf-16le" : "utf-8";
  let text;
  try {
    text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw new Error(`${file} is not valid ${encoding.toUpperCase()}. Save it as UTF-8.`);
  }
  if (text.includes("\0")) throw new Error(`${file} is not JSON text. Save it as UTF-8.`);
  if (!text.trim()) throw new Error(`${file} is empty.`);
  return text;
}

function isRunning(pid: number): boolean {
  try {
    return pid > 0 && process.kill(pid, 0);
  } catch {
    return false;
  }
}

function isListening(url: string): Promise<boolean> {
  const { hostname, port } = new URL(url);
  return new Promise((resolve) => {
    const socket = connect(Number(port), hostname.replaceAll(/[[\]]/g, ""), () => (socket.destroy(), resolve(true)));
    socket.on("error", () => resolve(false));
  });
}

const claimIn = (folder: string): string => join(folder, "server.json");

/** Makes the folder, unless a live server has claimed it. Two on one folder would overwrite each other's worlds. */
export async function prepareDataFolder(folder: string): Promise<void> {
  try {
    mkdirSync(folder, { recursive: true });
    accessSync(folder, constants.W_OK);
  } catch (error) {
    throw failure(`keep data in ${folder}`, error);
  }
  let claim: { pid: number; url: string };
  try {
    claim = JSON.parse(readFileSync(claimIn(folder), "utf8")) as typeof claim;
  } catch {
    return;
  }
  // After a crash the process id alone may have gone to another program.
  if (isRunning(claim.pid) && (await isListening(claim.url))) {
    throw new Error(`${folder} is in use by the sandbox at ${claim.url} (process ${claim.pid}). Stop it, or choose another folder.`);
  }
}

/** Returns a function that gives the claim up. */
export function claimDataFolder(folder: string, pid: number | undefined, url: string): () => void {
  writeFileSync(claimIn(folder), JSON.stringify({ pid, url }));
  return () => rmSync(claimIn(folder), { force: true });
}
