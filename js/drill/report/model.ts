// A whole drill as every format shows it. Only here are cases grouped, and no verdict changes for it.
import { BrokenHook, CleanFailure } from "../clean/record.js";
import { mistake } from "../diagnose/mistakes.js";
import { findingOf } from "../diagnose/verdict.js";
import { CLEAN_RUN, compare, type Compared } from "../known/compare.js";
import { failsDrill, knownAs } from "../known/gate.js";
import type { Case, Expectation, Finding, Gate, Mistake, Result, Settings, Severity, Trace } from "../model.js";
import type { Plan } from "../plan/plan.js";
import { anyFailureOf, atLastRun, describeLeak, failureOf, isFinding, siteOf } from "../trace.js";
import { groupBy } from "../words.js";
import { commandFor, type CommandLine } from "./again.js";
import { untestedIn } from "./untested.js";

/** What the pipeline hands to the report. */
export interface Drilled {
  settings: Settings;
  plan: Plan;
  clean: Expectation;
  flakyCleanRuns: Trace[];
  cases: Case[];
  /** Those of the cases that were run. */
  results: Map<Case, Result>;
  /** Why it ended early, if it did. */
  stop?: "interrupted" | "bailed" | CleanFailure;
}

/** A run with a failure or a warning. */
export interface Entry {
  id: string;
  done: string;
  finding: Finding;
  trace: Trace;
  /** A clean run has neither. */
  troubled?: Case;
  again?: string;
}

/** The entries with one status and one cause, which are all known or all not. */
export interface Group {
  isKnown: boolean;
  status: Severity;
  cause: string;
  title: string;
  fix: string;
  entries: Entry[];
  /** The wider cause that accounts for all of its entries, if one does. */
  partOf?: string;
}

export interface Report extends Omit<Drilled, "results" | "cases"> {
  commandLine: CommandLine;
  gate: Gate;
  elapsedMs: number;
  /** One for each case. */
  results: Result[];
  /** Those that aren't known first, and among them failures first. */
  causes: Group[];
  /** The same, with each cause folded into the one that it is part of. That is what people read. */
  bugs: Group[];
  /** Set under `--known`. */
  compared?: Compared[];
  hasPassed: boolean;
  untested: string[];
}

function cleanRunWarnings({ flakyCleanRuns: [flaky], clean: { traces, knownLeaks } }: Drilled): Entry[] {
  const entry = (id: string, trace: Trace, shown: Mistake, seen: string[]): Entry => {
    const finding = findingOf({}, { mistake: shown, severity: "warning", seen }, []);
    return { id, done: "Nothing: it was a clean run", finding, trace };
  };
  const entries = [
    flaky && entry(CLEAN_RUN, flaky, mistake("flaky"), [`${anyFailureOf(flaky)}, and the next clean run passed`]),
    knownLeaks[0] && entry(`${CLEAN_RUN}'s output`, traces[0], mistake("leaks_secret"), knownLeaks.map(describeLeak)),
  ];
  return entries.filter((it) => it !== undefined);
}

/** `all` are the entries that are known or not, as these are. */
function groupOf(entries: Entry[], all: Entry[], isKnown: boolean): Group {
  const findings = entries.map(({ finding }) => finding);
  const [{ status, cause, title, fix }] = findings;
  const widerThan = ({ partOf }: Finding): string | undefined =>
    all.find(({ finding }) => finding.status === status && partOf.includes(finding.key))?.finding.cause;
  const wider = new Set(findings.map(widerThan));
  const advice = [...new Set([fix, ...findings.flatMap(({ tips }) => tips)])].join(" ");
  return { isKnown, status, cause, title, fix: advice, entries, partOf: wider.size === 1 ? [...wider][0] : undefined };
}

const causesAmong = (entries: Entry[], isKnown: boolean): Group[] =>
  [...groupBy(entries, ({ finding }) => `${finding.status} ${finding.cause}`).values()]
    .map((alike) => groupOf(alike, entries, isKnown))
    .toSorted((a, b) => a.status.localeCompare(b.status));

/** A client that retries nothing has one bug, not one for each status. */
const folded = (causes: Group[]): Group[] =>
  causes
    .filter(({ partOf }) => !partOf)
    .map((group) => {
      const parts = causes.filter(({ status, partOf }) => status === group.status && partOf === group.cause);
      return { ...group, entries: [group, ...parts].flatMap(({ entries }) => entries) };
    });

function skippedSince(stop: Drilled["stop"]): string {
  if (stop instanceof BrokenHook) return "the drill had stopped";
  if (stop instanceof CleanFailure) return "the command no longer passed with no trouble";
  return stop === "interrupted" ? "the drill was interrupted" : "--bail stopped the drill";
}

export function reportOf(drilled: Drilled, commandLine: CommandLine, gate: Gate, elapsedMs: number): Report {
  const { stop, plan, clean, settings } = drilled;
  const reason = skippedSince(stop);
  const results = drilled.cases.map(
    (troubled): Result => drilled.results.get(troubled) ?? { troubled, verdict: { status: "skipped", reason } },
  );
  const ofCases = results.flatMap(({ troubled, verdict, trace }): Entry[] =>
    trace && isFinding(verdict)
      ? [{ ...troubled, troubled, finding: verdict, trace, again: commandFor(troubled, commandLine) }]
      : [],
  );
  const entries = [...ofCases, ...cleanRunWarnings(drilled)];
  const parts = [false, true].map((isKnown) =>
    causesAmong(
      entries.filter(({ finding }) => (knownAs(finding, gate) !== undefined) === isKnown),
      isKnown,
    ),
  );
  const showsInCleanRuns = (cause: string): boolean => settings.isDeep || cause !== mistake("leaks_secret").cause;
  return {
    ...drilled,
    commandLine,
    gate,
    elapsedMs,
    results,
    causes: parts.flat(),
    bugs: parts.flatMap(folded),
    compared: gate.known && compare(gate.known.findings, { sightings: entries, results, plan, showsInCleanRuns }),
    hasPassed: !stop && !entries.some(({ finding }) => failsDrill(finding, gate)),
    untested: untestedIn(results, plan, clean, settings),
  };
}

/** The ids of its cases, which a clean run is not among. */
export const caseIdsOf = ({ entries }: Group): string[] => entries.flatMap(({ troubled }) => troubled?.id ?? []);

/** How the command failed in a case that passed, where giving up is right or the right outcome has changed. */
export const toleratedFailureOf = ({ verdict, trace }: Result): string | undefined =>
  verdict.status === "passed" && trace ? failureOf(atLastRun(trace)) : undefined;

export const breakdownOf = ({ stop }: Report): CleanFailure | undefined =>
  stop instanceof CleanFailure ? stop : undefined;

/** The methods and types of event at which it was seen. */
export const sitesOf = ({ entries }: Group): string[] => [
  ...new Set(entries.flatMap(({ troubled }) => (troubled && siteOf(troubled)) ?? [])),
];
