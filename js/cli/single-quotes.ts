// cmd.exe, which also runs npm's scripts on Windows, leaves single quotes in and cuts what they hold into words.
import { UsageError } from "./command.js";

/** cmd.exe has taken off any double quotes. The run's folder may have a space in its path. */
const requoted = (word: string): string => (/[\s&|<>^]|RAILS_SANDBOX_RUN_DIR/.test(word) ? `"${word}"` : word);

/** Puts together the value of each flag that was typed in single quotes. The user's own command stays as it is. */
export function withQuotesRead(args: string[], takesValue: (flag: string) => boolean): string[] {
  const [first = "", ...rest] = args;
  const [, flag, attached] = first.match(/^--([\w-]+)(?:=(.*))?$/s) ?? [];
  if (flag === undefined) return args;
  const words = attached === undefined ? rest : [attached, ...rest];
  if (!takesValue(flag) || words.length === 0) return [first, ...withQuotesRead(rest, takesValue)];
  if (!words[0].startsWith("'")) {
    const length = attached === undefined ? 2 : 1;
    return [...args.slice(0, length), ...withQuotesRead(args.slice(length), takesValue)];
  }
  const opened = words.with(0, words[0].slice(1));
  const last = opened.findIndex((word) => word.endsWith("'"));
  if (last < 0) {
    throw new UsageError(
      `The single quote after --${flag} is not closed. cmd.exe ends a command at & or |, unless you use double quotes.`,
    );
  }
  const held = opened.slice(0, last + 1).with(last, opened[last].slice(0, -1));
  const value = held.length > 1 ? held.map(requoted).join(" ") : held[0];
  return [`--${flag}=${value}`, ...withQuotesRead(opened.slice(last + 1), takesValue)];
}
