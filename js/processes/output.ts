// The part of a command's output that is worth showing.

const COLUMNS = 160;
/** The frames of a stack would push the message above them out of view. */
const NOISE = /^\s*$|^\s+at .*(:\d+|\))\s*\{?$|^Node\.js v\d/;

export const linesOf = (output: string): string[] =>
  output.split(/\r\n?|\n/).map((line) => line.replaceAll("\t", "  ").trimEnd());

export const withoutNoise = (lines: string[]): string[] => lines.filter((line) => !NOISE.test(line));

/** For a terminal. */
export const shortened = (line: string): string => (line.length > COLUMNS ? `${line.slice(0, COLUMNS - 1)}…` : line);

export const lastLines = (output: string, count: number): string[] =>
  withoutNoise(linesOf(output)).slice(-count).map(shortened);

/** What one process of an app wrote. */
export interface Output {
  name: string;
  text: string;
}

/** What `pick` takes from each. Unless the app is a server alone, each line says whose it is. */
export const linesFrom = (outputs: Output[], pick: (text: string) => string[]): string[] =>
  outputs.flatMap(({ name, text }) => pick(text).map((line) => (isLoneServer(outputs) ? line : `[${name}] ${line}`)));

const isLoneServer = (outputs: Output[]): boolean => outputs.every(({ name }) => name === "app");

/** As one text, with at most so many characters of each. */
export function joined(outputs: Output[], most: number): string {
  if (isLoneServer(outputs)) return outputs[0]?.text.slice(-most) ?? "";
  return linesFrom(outputs, (text) => text.slice(-most).match(/[^\n]+\n?|\n/g) ?? [])
    .map((line) => (line.endsWith("\n") ? line : `${line}\n`))
    .join("");
}

/** Enough to see what went wrong. */
export const ending = (output: string): string[] => lastLines(output, 20);

export const under = (message: string, lines: string[]): string[] => [message, ...lines.map((line) => `  ${line}`)];
