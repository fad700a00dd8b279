import { closestMatch } from "leven";

/** The known word that a mistyped or shortened one most likely stands for. Nothing if none is close. */
export function nearest(typed: string, known: string[]): string | undefined {
  const word = typed.toLowerCase();
  const holders = word.length > 2 ? known.filter((it) => it.includes(word)) : [];
  return closestMatch(word, holders) ?? closestMatch(word, known, { maxDistance: Math.max(2, word.length >> 1) });
}

export const didYouMean = (meant: string | undefined): string => (meant ? ` Did you mean ${meant}?` : "");
