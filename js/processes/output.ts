// The part of a command's output that is worth showing.

const COLUMNS = 160;
/** The frames of a stack would push the message above them out of view. */
const NOISE = /^\s*$|^\s+at .*(:\d+|\))\s*\{?$|^Node\.js v\d/;

export const lastLines = (output: string, count: number): string[] =>
  output
    .split(/\r\n?|\n/)
    .filter((line) => !NOISE.test(line))
    .slice(-count)
    .map((line) => line.replaceAll("\t", "  ").trimEnd().slice(0, COLUMNS));

/** A message, and under it enough output to see what went wrong. */
export const withOutput = (message: string, output: string): string[] => [
  message,
  ...lastLines(output, 20).map((line) => `  ${line}`),
];
