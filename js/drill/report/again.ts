// The command that runs one case alone, for a POSIX shell.
import { shellWord } from "../../curl.js";
import { printable } from "../../printable.js";
import type { Case } from "../model.js";

/** How the drill was started, less the flags that choose cases or write files. */
export interface CommandLine {
  /** Up to and with `drill`, and the flags. */
  ours: string[];
  program: string[];
}

const octal = (character: string): string =>
  Array.from(new TextEncoder().encode(character), (byte) => `\\${byte.toString(8).padStart(3, "0")}`).join("");

/** A line break or an escape can't stand in one printed line, so printf makes it. */
function quoted(word: string): string {
  if (/^[\w@%+:,./-][\w@%+=:,./-]*$/.test(word)) return word;
  if (printable(word) === word) return shellWord(word);
  const format = Array.from(word, (it) => (printable(it) !== it || "%\\".includes(it) ? octal(it) : it)).join("");
  return `"$(printf -- ${shellWord(format)})"`;
}

export const shellLine = (words: string[]): string => words.map(quoted).join(" ");

export const commandFor = ({ id, steadyId = id }: Case, { ours, program }: CommandLine): string =>
  shellLine([...ours, "--only", steadyId, "--", ...program]);
