// Which cases a drill runs: its usual ones, or those that `--only`, `--skip` and `--last-failed` leave.
import type { Case, Settings, Trace } from "../model.js";
import { TROUBLES } from "../troubles/index.js";
import { casesOf } from "./cases.js";
import { casesFor, type FailedCase } from "./last-failed.js";
import { isDeep, withDeepSample } from "./sampling.js";

export interface Plan {
  /** Every case that fits, the deep ones included. */
  all: Case[];
  /** What `--deep` runs. */
  deep: Case[];
  /** What this drill runs, unless patterns say otherwise. */
  usual: Case[];
}

export interface Patterns {
  only: string[];
  skip: string[];
  /** Under `--last-failed`. */
  failed?: FailedCase[];
}

/** The patterns leave nothing to run, or `--only` names what doesn't exist. */
export class NoSuchCase extends Error {}

export function planOf(cleanTraces: Trace[], settings: Settings): Plan {
  const all = casesOf(TROUBLES, cleanTraces, settings);
  // If an app that outlives its run rightly stopped for good, no later run could pass.
  const appOutlivesRun = settings.hasOneAddress && !settings.startsApp;
  const deep = withDeepSample(all.filter(({ trouble }) => !(trouble.mayStopApp && appOutlivesRun)));
  return { all, deep, usual: settings.isDeep ? deep : all.filter((it) => !isDeep(it)) };
}

/** A pattern is whole parts of an id, with `*` for any text. */
function matches(pattern: string, { id, steadyId = id }: Case): boolean {
  const pieces = pattern.split("*").map((piece) => piece.replaceAll(/[^\w/]/g, (it) => `\\${it}`));
  return [id, steadyId].some((it) => new RegExp(`(^|/)${pieces.join(".*")}(/|$)`, "i").test(it));
}

const NEEDS = {
  app: "That trouble needs --app.",
  autopilot: "That trouble needs an order or a basket, with the autopilot as the supplier.",
  "event from the call": "That trouble needs a write whose event a consumer gets.",
};

function whyNoMatch(pattern: string, { all }: Plan): string {
  const trouble = TROUBLES.find(({ name }) => name === pattern.split("/")[0].toLowerCase());
  const needs = trouble && !all.some((it) => it.trouble === trouble) && trouble.needs;
  const advice = all.some((it) => matches(pattern, it)) ? "Add --deep." : "See them with --list.";
  return `${JSON.stringify(pattern)} matches no case. ${needs ? NEEDS[needs] : advice}`;
}

export function choose(
  plan: Plan,
  { only, skip, failed }: Patterns,
  { isDeep: mayBeDeep }: Settings,
  warn: (text: string) => void,
): Case[] {
  const reachable = mayBeDeep ? plan.all : plan.usual;
  const matchesNothing = (pattern: string): boolean => !reachable.some((it) => matches(pattern, it));
  const mistyped = only.find(matchesNothing);
  if (mistyped) throw new NoSuchCase(`--only ${whyNoMatch(mistyped, plan)}`);
  for (const pattern of skip.filter(matchesNothing)) warn(`--skip ${whyNoMatch(pattern, plan)}`);
  const isAmong = (patterns: string[], it: Case): boolean => patterns.some((pattern) => matches(pattern, it));
  const again = new Set(failed?.flatMap((it) => casesFor(it, reachable)));
  for (const { id } of failed?.filter((it) => casesFor(it, reachable).length === 0) ?? [])
    warn(`${id} failed last time, and is no longer a case.`);
  if (failed && again.size === 0) warn("So every case runs.");
  const wanted = (only.length === 0 && again.size === 0 ? plan.usual : reachable).filter(
    (it) => (only.length === 0 || isAmong(only, it)) && (again.size === 0 || again.has(it)),
  );
  const chosen = wanted.filter((it) => !isAmong(skip, it));
  if (chosen.length === 0) throw new NoSuchCase("No case is left to run. See them with --list.");
  return chosen;
}
