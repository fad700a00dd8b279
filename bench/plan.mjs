// How long and how often each thing is measured. `--quick` only shows that the benchmark works.
const WHOLE = {
  rounds: 7,
  roundSeconds: 2,
  /** The JVM and V8 both compile as they go. */
  warmUpSeconds: 20,
  memoryRounds: 3,
};

const QUICK = { rounds: 1, roundSeconds: 1, warmUpSeconds: 1, memoryRounds: 1 };

export const PLAN = process.argv.includes("--quick") ? QUICK : WHOLE;
/** Rift takes minutes to compile, so it is measured only on request. */
export const WITH_RIFT = process.argv.includes("--rift");
export const CONNECTIONS = 16;
