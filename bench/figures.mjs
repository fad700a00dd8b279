// Samples, and how they are printed.

/** @param {number[]} samples @returns {number} */
export function median(samples) {
  const sorted = samples.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** @param {number} value @returns {string} */
export const rounded = (value) => value.toLocaleString("en", { maximumSignificantDigits: 3 });

/** @param {number[]} samples @returns {string} the median, then the least and the most */
export const spread = (samples) =>
  `${rounded(median(samples))} (${rounded(Math.min(...samples))}–${rounded(Math.max(...samples))})`;

/** @param {number[]} ours @param {number[]} theirs @returns {string} */
export const ratio = (ours, theirs) => (median(ours) / median(theirs)).toFixed(2);

/**
 * Measures each subject once a round, so that a slow spell of the machine hits them all.
 * @template T @param {number} rounds @param {T[]} subjects @param {(subject: T) => Promise<number>} measure
 * @returns {Promise<number[][]>} each subject's samples
 */
export async function inTurn(rounds, subjects, measure) {
  const samples = subjects.map(() => /** @type {number[]} */ ([]));
  for (let round = 0; round < rounds; round++) {
    for (const [index, subject] of subjects.entries()) samples[index].push(await measure(subject));
  }
  return samples;
}
