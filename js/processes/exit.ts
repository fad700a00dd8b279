// How a process ended.

/** The exit code, or the name of the signal. */
export type Exit = number | string;

export const describeExit = (exit: Exit): string =>
  typeof exit === "number" ? `exited with ${exit}` : `was ended by ${exit}`;
