// The file that `--known` names.
import { accessSync, constants, existsSync, mkdirSync, statSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { accepted, BrokenFile, knownAsText, type KnownFile, NO_FINDINGS, parseKnown } from "../drill/known/file.js";
import type { Gate } from "../drill/model.js";
import type { Report } from "../drill/report/model.js";
import { fileFailure, readText } from "../files.js";
import { type Invocation, UsageError } from "./command.js";

/** `--accept` may start one. */
function read(file: string, mayBeNew: boolean): { text: string; content: KnownFile } {
  if (mayBeNew && !statSync(file, { throwIfNoEntry: false })?.size) return { text: "", content: NO_FINDINGS };
  const text = readText(file);
  return { text, content: parseKnown(text) };
}

/** Whatever is wrong with the file is wrong usage. */
function withFile<T>(file: string, work: () => T): T {
  try {
    return work();
  } catch (thrown) {
    const error = thrown as NodeJS.ErrnoException;
    if (error instanceof BrokenFile) throw new UsageError(`--known: ${file}, ${error.message}`);
    if (error.syscall) throw new UsageError(`--accept: ${fileFailure(`write ${file}`, error).message}`);
    throw new UsageError(`--known: ${error.message}${existsSync(file) ? "" : " To start one, add --accept."}`);
  }
}

export function gateOf({ text, has }: Invocation): Gate {
  const [file, accepts, isStrict] = [text("known"), has("accept"), has("strict")];
  if (file === undefined && accepts) throw new UsageError("--accept needs --known FILE, which it writes.");
  if (file === undefined) return { isStrict };
  return withFile(file, () => {
    const { findings } = read(file, accepts).content;
    // A wrong path then costs no drill.
    if (accepts) mkdirSync(dirname(file), { recursive: true });
    if (accepts) accessSync(existsSync(file) ? file : dirname(file), constants.W_OK);
    return { isStrict, known: { file, findings, accepts } };
  });
}

/** It reads the file again, so that a reason which was typed during the drill is kept. */
export function accept({ gate: { known }, compared = [], stop }: Report): void {
  if (!known?.accepts || stop) return;
  withFile(known.file, () => {
    const { text, content } = read(known.file, true);
    const written = knownAsText(accepted(content, compared)).replaceAll("\n", text.includes("\r\n") ? "\r\n" : "\n");
    if (written !== text) writeFileSync(known.file, written);
  });
}
