#!/usr/bin/env node
import { createRequire } from "node:module";
import { parseArgs } from "node:util";
import { ApiError } from "../errors.js";
import { call } from "./call.js";
import { type Command, EXIT, type Flag, print, UsageError, warn } from "./command.js";
import { demo } from "./demo.js";
import { listen } from "./listen.js";
import { report } from "./report.js";
import { serve } from "./serve.js";

const COMMANDS = new Map(Object.entries({ serve, demo, call, listen, report }));
const COMMON_FLAGS: Record<string, Flag> = { json: { about: "Print data as JSON, a line for each result" }, help: { about: "Show this help" } };

const table = (rows: string[][]): string => rows.map(([left = "", right]) => `  ${left.padEnd(22)}${right}`).join("\n");

const OVERVIEW = `A sandbox for the 2026-01 Integrations API for collision-repair parts procurement.

Usage: rails-sandbox COMMAND [options]

${table([...COMMANDS].map(([name, { about }]) => [name, about.replace(/\. .*/, ".")]))}

${table([["--help", "Show this help, or a command's"], ["--version", "Show the version"]])}

Exit codes: 0 success, 1 a refused call or an error finding, 2 wrong usage, 3 no sandbox could be reached or started.`;

async function runCommand(name: string, command: Command, args: string[]): Promise<number> {
  const flags = Object.entries({ ...command.flags, ...COMMON_FLAGS });
  const usage = ["rails-sandbox", name, ...(command.positionals ?? []), "[options]"].join(" ");
  if (args.includes("--help") || args.includes("-h")) {
    print(`${command.about}\n\nUsage: ${usage}\n\n${table(flags.map(([flag, { value = "", about }]) => [`--${flag} ${value}`, about]))}`);
    return EXIT.ok;
  }
  const options = Object.fromEntries(flags.map(([flag, { value }]) => [flag, { type: value ? "string" : "boolean" } as const]));
  let parsed;
  try {
    parsed = parseArgs({ args, options, allowPositionals: true });
  } catch (error) {
    throw new UsageError((error as Error).message.replace(/ To specify a positional.*/s, ""));
  }
  const { values, positionals } = parsed;
  const extra = positionals[command.positionals?.length ?? 0];
  if (extra !== undefined) throw new UsageError(`${JSON.stringify(extra)} is one argument too many. Is a pair of quotes missing?`);
  // An unset shell variable must not quietly mean the base world or the current folder.
  const empty = Object.keys(values).find((flag) => values[flag] === "");
  if (empty) throw new UsageError(`--${empty} is empty. Give it a value, or leave it out.`);
  return command.run({ positionals, json: values.json === true, text: (flag) => values[flag] as string | undefined });
}

async function main([name = "", ...args]: string[]): Promise<number> {
  const command = COMMANDS.get(name);
  try {
    if (command) return await runCommand(name, command, args);
    if (name === "--version" || name === "-v") print((createRequire(import.meta.url)("../package.json") as { version: string }).version);
    else if (["--help", "-h", "help"].includes(name)) print(OVERVIEW);
    else throw new UsageError(`${name ? `There is no command ${JSON.stringify(name)}.` : "Name a command."} The commands are ${[...COMMANDS.keys()].join(", ")}.`);
    return EXIT.ok;
  } catch (error) {
    warn((error as Error).message);
    if (!(error instanceof UsageError)) return error instanceof ApiError ? EXIT.refused : EXIT.unavailable;
    warn(`See: rails-sandbox ${command ? `${name} ` : ""}--help`);
    return EXIT.usage;
  }
}

process.exitCode = await main(process.argv.slice(2));
