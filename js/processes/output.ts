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

/** A message, and under it enough output to see what went wrong. */
export const withOutput = (message: string, output: string): string[] => [
  message,
  ...lastLines(output, 20).map((line) => `  ${line}`),
];
