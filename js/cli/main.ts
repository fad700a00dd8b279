#!/usr/bin/env node
import { createRequire } from "node:module";
import { parseArgs } from "node:util";
import { ApiError } from "../errors.js";
import { fileFailure } from "../files.js";
import { call } from "./call.js";
import { type Command, EXIT, type Flag, print, table, UsageError, warn } from "./command.js";
import { compare } from "./compare.js";
import { demo } from "./demo.js";
import { drill } from "./drill.js";
import { exec } from "./exec.js";
import { listen } from "./listen.js";
import { didYouMean, nearest } from "./nearest.js";
import { report } from "./report.js";
import { serve } from "./serve.js";
import { withQuotesRead } from "./single-quotes.js";

const COMMANDS = new Map(Object.entries({ serve, exec, drill, demo, call, listen, report, compare }));
const JSON_FLAG: Flag = { about: "Print data as JSON, a line for each result" };
const HELP_FLAG: Flag = { about: "Show this help" };

const OVERVIEW = `A sandbox for the 2026-01 Integrations API for collision-repair parts procurement.

Usage: rails-sandbox COMMAND [options]

${table([...COMMANDS].map(([name, { about }]) => [name, about.replace(/\. .*/s, ".")])).join("\n")}

${table([
  ["help [COMMAND]", "Show this help, or a command's. So does --help"],
  ["--version", "Show the version"],
]).join("\n")}

Exit codes: 0 success, 1 a refused call or a failed check, 2 wrong usage, 3 no sandbox could be reached or started,
4 compare could not check every call.`;

type Options = Record<string, { type: "string" | "boolean"; multiple: true }>;

/** Parts our arguments from the user's command. That begins after `--`, or at the first word, since npx may drop it. */
function splitAtProgram(args: string[], options: Options): [ours: string[], program: string[]] {
  const { tokens } = parseArgs({ args, options, strict: false, tokens: true });
  const first = tokens.find(({ kind }) => kind !== "option");
  if (!first) return [args, []];
  return [args.slice(0, first.index), args.slice(first.kind === "positional" ? first.index : first.index + 1)];
}

async function runCommand(name: string, command: Command, given: string[]): Promise<number> {
  const { runsProgram } = command;
  const flags = Object.entries<Flag>({ ...command.flags, ...(!runsProgram && { json: JSON_FLAG }), help: HELP_FLAG });
  const options: Options = Object.fromEntries(
    flags.map(([flag, { value }]) => [flag, { type: value ? "string" : "boolean", multiple: true }]),
  );
  const takesValue = (flag: string): boolean => options[flag]?.type === "string";
  const allArgs = process.platform === "win32" ? withQuotesRead(given, takesValue) : given;
  const [args, program] = runsProgram ? splitAtProgram(allArgs, options) : [allArgs, []];
  const words = runsProgram ? ["[options] -- COMMAND [ARGUMENT...]"] : [...(command.positionals ?? []), "[options]"];
  const usage = ["rails-sandbox", name, ...words].join(" ");
  const {
    tokens,
    positionals: [subject],
  } = parseArgs({ args, options, strict: false, tokens: true });
  if (args.includes("--help") || args.includes("-h")) {
    const rows = table(flags.map(([flag, { value = "", about }]) => [`--${flag} ${value}`, about]));
    const ofSubject = subject === undefined ? undefined : await command.helpFor?.(subject);
    print(ofSubject ?? [...command.about.split("\n"), "", `Usage: ${usage}`, "", ...rows]);
    return EXIT.ok;
  }
  const unknown = tokens.filter((token) => token.kind === "option").find((it) => !Object.hasOwn(options, it.name));
  if (unknown) {
    // With one dash, a flag's name is read as a row of letters.
    const typed = args[unknown.index].split("=")[0];
    const meant = nearest(typed.replace(/^-+/, ""), Object.keys(options));
    throw new UsageError(`Unknown option '${typed}'.${didYouMean(meant && `--${meant}`)}`);
  }
  let parsed;
  try {
    parsed = parseArgs({ args, options, allowPositionals: true });
  } catch (error) {
    throw new UsageError((error as Error).message.replace(/ To specify a positional.*/s, "").replaceAll("\n", " "));
  }
  const { values, positionals } = parsed;
  const extra = positionals[command.positionals?.length ?? 0];
  if (extra !== undefined)
    throw new UsageError(`${JSON.stringify(extra)} is one argument too many. Is a pair of quotes missing?`);
  const texts = (flag: string): string[] => values[flag]?.map(String) ?? [];
  const has = (flag: string): boolean => values[flag]?.[0] === true;
  // An unset shell variable must not quietly mean the base world or the current folder.
  const [empty] =
    flags.find(([flag, { repeats }]) =>
      texts(flag)
        .slice(repeats ? 0 : -1)
        .includes(""),
    ) ?? [];
  if (empty) throw new UsageError(`--${empty} is empty. Give it a value, or leave it out.`);
  if (runsProgram && !program[0])
    throw new UsageError(`Name the command to run, as in: rails-sandbox ${name} -- npm test`);
  return command.run({
    positionals,
    program,
    json: has("json"),
    text: (flag) => texts(flag).at(-1),
    texts,
    has,
  });
}

function noSuchCommand(name: string): UsageError {
  const names = [...COMMANDS.keys()];
  const meant = name.includes(".") ? `"call ${name}"` : nearest(name, [...names, "help", "--help", "--version"]);
  const cause = name ? `There is no command ${JSON.stringify(name)}.${didYouMean(meant)}` : "Name a command.";
  return new UsageError(`${cause} The commands are ${names.join(", ")}.`);
}

const asksForHelp = (word: string): boolean => ["--help", "-h", "help"].includes(word);

async function main([first = "", ...rest]: string[]): Promise<number> {
  const [name, ...args] =
    asksForHelp(first) && rest.length > 0 ? [rest[0], "--help", ...rest.slice(1)] : [first, ...rest];
  const command = COMMANDS.get(name);
  try {
    if (command) return await runCommand(name, command, args);
    if (name === "--version" || name === "-v")
      print((createRequire(import.meta.url)("../package.json") as { version: string }).version);
    else if (asksForHelp(name)) print(OVERVIEW.split("\n"));
    else throw noSuchCommand(name);
    return EXIT.ok;
  } catch (error) {
    warn((error as Error).message);
    if (!(error instanceof UsageError)) return error instanceof ApiError ? EXIT.refused : EXIT.unavailable;
    warn(`See: rails-sandbox ${command ? `${name} ` : ""}--help`);
    return EXIT.usage;
  }
}

// A reader such as `head` may leave early. The command still does its work, and its exit code still tells the result.
process.stderr.on("error", () => {});
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code === "EPIPE") return;
  warn(fileFailure("write the output", error).message);
  process.exit(EXIT.unavailable);
});

process.exitCode = await main(process.argv.slice(2));
