// What the clean runs agree on, and how another run differs from that.
import { type Fact, type Kind, VARIES } from "./facts.js";

export interface Difference {
  text: string;
  /** Whether there is more of something than there should be. */
  isSurplus: boolean;
}

function groupBy<T>(items: T[], keyOf: (item: T) => string): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}

/** What a fact is about, for a count of one or of several. */
function subjectOf({ kind, fields: { job, part, supplier, business } }: Fact, count = 1): string {
  const noun = count === 1 ? kind : `${kind}s`;
  if (kind === "integration") return `${noun} of ${business}`;
  if (kind === "job") return `${noun} ${job}`;
  return `${noun} ${kind === "part" ? JSON.stringify(part) : `with ${supplier}`} on job ${job}`;
}

const stateOf = (fact: Fact): string => JSON.stringify(fact.fields);

function differenceIn(found: Fact[], expected: Fact[]): Difference | undefined {
  if (found.length !== expected.length) {
    const subject = subjectOf(found[0] ?? expected[0], found.length || 1);
    const text = `${found.length || "no"} ${subject}, where the clean run has ${expected.length || "none"}`;
    return { text, isSurplus: found.length > expected.length };
  }
  const inOrder = (facts: Fact[]): Fact[] => facts.toSorted((a, b) => stateOf(a).localeCompare(stateOf(b)));
  const wanted = inOrder(expected);
  for (const [index, fact] of inOrder(found).entries()) {
    const clean = wanted[index].fields;
    const field = Object.keys(clean).find((name) => clean[name] !== fact.fields[name]);
    if (!field) continue;
    const text = `the ${subjectOf(fact)} has ${field} ${fact.fields[field]}, where the clean run has ${clean[field]}`;
    return { text, isSurplus: false };
  }
  return undefined;
}

function differences(found: Fact[], expected: Fact[]): (Difference & { kind: Kind })[] {
  const mine = groupBy(found, subjectOf);
  const clean = groupBy(expected, subjectOf);
  return [...new Set([...mine.keys(), ...clean.keys()])].flatMap((subject) => {
    const [these, those] = [mine.get(subject) ?? [], clean.get(subject) ?? []];
    const difference = differenceIn(these, those);
    return difference ? [{ ...difference, kind: (these[0] ?? those[0]).kind }] : [];
  });
}

/** For each field of each kind, its values in all of these facts. */
function valuesIn(facts: Fact[]): Map<string, Set<string>> {
  const values = new Map<string, Set<string>>();
  for (const { kind, fields } of facts) {
    for (const [field, value] of Object.entries(fields)) {
      values.set(`${kind} ${field}`, (values.get(`${kind} ${field}`) ?? new Set<string>()).add(value));
    }
  }
  return values;
}

export class Baseline {
  /** The kinds of record on which the clean runs disagree, and which are therefore not compared. */
  readonly unsteadyKinds: Kind[];
  /** For each field that varies, those of its values that don't. */
  #steadyValues = new Map<string, Set<string>>();
  #expected: Fact[];

  constructor(first: Fact[], second: Fact[]) {
    const later = valuesIn(second);
    for (const [field, values] of valuesIn(first)) {
      const shared = new Set([...values].filter((value) => later.get(field)?.has(value)));
      if (shared.size < Math.max(values.size, later.get(field)?.size ?? 0)) this.#steadyValues.set(field, shared);
    }
    this.#expected = this.#masked(first);
    this.unsteadyKinds = [...new Set(differences(this.#masked(second), this.#expected).map(({ kind }) => kind))];
  }

  #masked(facts: Fact[]): Fact[] {
    return facts.map(({ kind, fields }) => {
      const masked = Object.entries(fields).map(([field, value]) => {
        const isSteady = this.#steadyValues.get(`${kind} ${field}`)?.has(value) ?? true;
        return [field, isSteady ? value : VARIES];
      });
      return { kind, fields: Object.fromEntries(masked) };
    });
  }

  differences(facts: Fact[]): Difference[] {
    return differences(this.#masked(facts), this.#expected).filter(({ kind }) => !this.unsteadyKinds.includes(kind));
  }
}
