// Which of the deep cases `--deep` runs by itself. A trouble that tests a shared client needs a few calls, not all.
import type { Case } from "../model.js";
import { siteOf } from "../trace.js";
import { groupBy } from "../words.js";

export const isDeep = ({ trouble }: Case): boolean => trouble.deep !== undefined;

const firstOfEach = (cases: Case[]): Case[] =>
  [...groupBy(cases, (it) => siteOf(it) ?? "").values()].map(([first]) => first);

/** From the cases of one trouble, the most telling first. */
function picksAmong(all: Case[]): Case[] {
  // A read after the last write may be the test's own. It is tried only if it is all there is.
  const likely = all.filter((it) => !it.isSpared && !it.onLastWrite);
  const cases = likely.length > 0 || all.some((it) => !it.isRead) ? likely : all;
  switch (all[0].trouble.deep) {
    case "few": {
      // A request's handler and an event's may each have a client of their own.
      const writes = cases.filter((it) => !it.isRead);
      return [...new Set([writes[0], cases.find((it) => it.isRead), writes.at(-1)])].filter((it) => it !== undefined);
    }
    case "each":
      return firstOfEach(cases);
    case "both ends":
      // No later event can make up for the last.
      return [...new Set([...firstOfEach(cases.toReversed()), ...firstOfEach(cases)])];
    default:
      return [cases[0] ?? all[0]];
  }
}

const byTrouble = (cases: Case[]): Case[][] => [...groupBy(cases, ({ trouble }) => trouble.name).values()];

/** Each trouble gets its first case before any gets a second. */
export const inTurns = (cases: Case[]): Case[] =>
  byTrouble(cases)
    .flatMap((ofOne) => ofOne.map((it, turn) => ({ it, turn })))
    .toSorted((a, b) => a.turn - b.turn)
    .map(({ it }) => it);

/** The plain cases, and at most as many deep ones. */
export function withDeepSample(cases: Case[]): Case[] {
  const plain = cases.filter((it) => !isDeep(it));
  const picks = inTurns(byTrouble(cases.filter(isDeep)).flatMap(picksAmong)).slice(0, plain.length);
  return cases.filter((it) => !isDeep(it) || picks.includes(it));
}
