// What the clean runs agree on, and how another run differs from that.
import { groupBy, plural } from "../words.js";
import { type Fact, VARIES } from "./facts.js";

export interface Difference {
  kind: string;
  text: string;
  /** How many more there are of something than there should be. Zero if it is a field that differs. */
  surplus: number;
  /** True if there is more of something that the clean run has too. */
  isDouble?: boolean;
}

/** What a fact is about, for a count of one or of several. */
function subjectOf({ kind, fields }: Fact, count = 1): string {
  const { job, supplier, business, name = fields["part number"] } = fields;
  const noun = count === 1 ? kind : plural(kind);
  if (kind === "integration") return `${noun} of ${business}`;
  if (kind === "job") return `${noun} ${job}`;
  return [noun, name && `"${name}"`, supplier && `with ${supplier}`, job && `on job ${job}`].filter(Boolean).join(" ");
}

const stateOf = (fact: Fact): string => JSON.stringify(fact.fields);

/** A world leaves out a switch that is off. */
const shown = (value: string | undefined, other: string | undefined): string =>
  value ?? (other === "true" ? "false" : "none");

function differenceIn(found: Fact[], expected: Fact[]): Difference | undefined {
  const any = found[0] ?? expected[0];
  if (found.length !== expected.length) {
    const subject = subjectOf(any, found.length || 1);
    const text = `${found.length || "no"} ${subject}, where the clean run has ${expected.length || "none"}`;
    const surplus = found.length - expected.length;
    return { kind: any.kind, text, surplus, isDouble: surplus > 0 && expected.length > 0 };
  }
  const inOrder = (facts: Fact[]): Fact[] => facts.toSorted((a, b) => stateOf(a).localeCompare(stateOf(b)));
  const wanted = inOrder(expected);
  for (const [index, { fields }] of inOrder(found).entries()) {
    const clean = wanted[index].fields;
    const field = Object.keys({ ...clean, ...fields }).find((name) => clean[name] !== fields[name]);
    if (!field) continue;
    const [is, was] = [shown(fields[field], clean[field]), shown(clean[field], fields[field])];
    const text = `the ${subjectOf(any)} has ${field} ${is}, where the clean run has ${was}`;
    return { kind: any.kind, text, surplus: 0 };
  }
  return undefined;
}

/** Records that are missing or too many come first, since the fields that differ mostly follow from them. */
function differences(found: Fact[], expected: Fact[]): Difference[] {
  const mine = groupBy(found, (fact) => subjectOf(fact));
  const clean = groupBy(expected, (fact) => subjectOf(fact));
  return [...new Set([...mine.keys(), ...clean.keys()])]
    .flatMap((subject) => differenceIn(mine.get(subject) ?? [], clean.get(subject) ?? []) ?? [])
    .toSorted((a, b) => Number(a.surplus === 0) - Number(b.surplus === 0));
}

/** For each field of each kind, its values in all of these facts. */
function valuesIn(facts: Fact[]): Map<string, Set<string>> {
  const values = new Map<string, Set<string>>();
  for (const { kind, fields } of facts) {
    for (const [field, value] of Object.entries(fields)) {
      const key = `${kind} ${field}`;
      if (value !== undefined) values.set(key, (values.get(key) ?? new Set<string>()).add(value));
    }
  }
  return values;
}

const withoutJobs = (facts: Fact[]): Fact[] =>
  facts.map((fact) => (fact.kind === "job" ? fact : { ...fact, fields: { ...fact.fields, job: undefined } }));

export class Baseline {
  /** The kinds of record on which the clean runs disagree, and which are therefore not compared. */
  readonly unsteadyKinds: string[] = [];
  /** For each field that varies, those of its values that don't. */
  #steadyValues = new Map<string, Set<string>>();
  #expected: Fact[];
  #hasHabits: boolean;

  /** With `hasHabits`, two jobs that order the same parts may swap what their supplier does. */
  constructor(cleanRuns: Fact[][], hasHabits: boolean) {
    const valuesByRun = cleanRuns.map(valuesIn);
    for (const [field, values] of valuesIn(cleanRuns.flat())) {
      const shared = [...values].filter((value) => valuesByRun.every((it) => it.get(field)?.has(value)));
      if (shared.length < values.size) this.#steadyValues.set(field, new Set(shared));
    }
    this.#hasHabits = hasHabits;
    this.#expected = this.#masked(cleanRuns[0]);
    this.unsteadyKinds = [...new Set(cleanRuns.flatMap((facts) => this.differences(facts)).map(({ kind }) => kind))];
  }

  #masked(facts: Fact[]): Fact[] {
    return facts.map(({ kind, fields }) => {
      const masked = Object.entries(fields).map(([field, value]) => {
        const isSteady = value === undefined || (this.#steadyValues.get(`${kind} ${field}`)?.has(value) ?? true);
        return [field, isSteady ? value : VARIES];
      });
      return { kind, fields: Object.fromEntries(masked) };
    });
  }

  differences(facts: Fact[]): Difference[] {
    const compare = (found: Fact[], expected: Fact[]): Difference[] =>
      differences(found, expected).filter(({ kind }) => !this.unsteadyKinds.includes(kind));
    const masked = this.#masked(facts);
    if (this.#hasHabits && compare(withoutJobs(masked), withoutJobs(this.#expected)).length === 0) return [];
    return compare(masked, this.#expected);
  }
}
