// Reads the drill's flags.
import { type Case, matches } from "../drill/case.js";
import type { Lesson } from "../drill/lesson.js";
import type { Setup } from "../drill/run.js";
import { type Start, startingWorld } from "../drill/start.js";
import { TROUBLE_NAMES, TROUBLES } from "../drill/troubles.js";
import { freshPorts, oneAddress } from "../drill/venue.js";
import type { Runtime } from "../engine/core.js";
import { nodeRuntime } from "../engine/node-runtime.js";
import { checkSeed } from "../engine/seed.js";
import { settingTexts } from "../engine/settings.js";
import { readText } from "../files.js";
import { type Invocation, patienceMsOf, sideOf, UsageError, warn, wholeNumber } from "./command.js";
import { environmentWith } from "./environment.js";
import { withScenario } from "./scenario-flag.js";

const MOST_JOBS = 64;

export const hasOneUrl = ({ text }: Invocation): boolean => (text("port") ?? text("host")) !== undefined;

export function jobsOf(invocation: Invocation): number | "auto" {
  const value = invocation.text("jobs")?.trim().toLowerCase() ?? "1";
  if (value === "auto") return value;
  const jobs = /^\d+$/.test(value) ? Number(value) : 0;
  if (jobs < 1 || jobs > MOST_JOBS)
    throw new UsageError(`--jobs takes auto, or a whole number from 1 to ${MOST_JOBS}.`);
  if (jobs > 1 && hasOneUrl(invocation))
    throw new UsageError(
      "With --port or --host all runs have one URL, so they can't overlap. Leave --jobs out, or have --app start your app instead.",
    );
  return jobs;
}

function startFrom(invocation: Invocation, runtime: Runtime): Promise<Start> {
  return withScenario(invocation, async (settings) => {
    const [given, seedFile] = [
      settingTexts({ ...settings, SANDBOX_MODE: "local", PUBLIC_URL: "" }),
      invocation.text("seed"),
    ];
    const seed = seedFile === undefined ? undefined : { name: seedFile, text: readText(seedFile) };
    await checkSeed(runtime, given, seed);
    return startingWorld(runtime, { ...given, SEED_WORLD: seed?.text });
  });
}

/** Close its venue afterwards. */
export async function setupFor(invocation: Invocation, signal: AbortSignal): Promise<Setup> {
  const { text, program } = invocation;
  const side = sideOf(invocation) ?? "repairer";
  const patienceMs = patienceMsOf(invocation);
  const address = { host: text("host"), port: wholeNumber(invocation, "port", 65_535) ?? 0 };
  const runtime = nodeRuntime();
  const { settings, credentials } = await startFrom(invocation, runtime);
  const environment = environmentWith(credentials);
  const venue = hasOneUrl(invocation) ? await oneAddress(address, runtime.log) : freshPorts(runtime.log);
  return {
    runtime,
    settings,
    side,
    venue,
    isDeep: invocation.has("deep"),
    program,
    app: text("app"),
    environment,
    patienceMs,
    signal,
  };
}

const NEEDS = {
  app: "That trouble needs --app.",
  autopilot: "That trouble needs an order or a basket, with the autopilot as the supplier.",
  "event from the call": "That trouble needs a write whose event a consumer gets.",
};

function whyNoMatch(pattern: string, { allCases }: Lesson): string {
  const trouble = TROUBLE_NAMES.find((name) => name === pattern.split("/")[0].toLowerCase());
  const needs = trouble && !allCases.some((it) => it.trouble === trouble) && TROUBLES[trouble].needs;
  const advice = allCases.some((it) => matches(pattern, it)) ? "Add --deep." : "See them with --list.";
  return `${JSON.stringify(pattern)} matches no case. ${needs ? NEEDS[needs] : advice}`;
}

export function choose(lesson: Lesson, { text }: Invocation): Case[] {
  const patternsOf = (flag: string): string[] =>
    text(flag)
      ?.split(/[,\s]+/)
      .filter(Boolean) ?? [];
  const [only, skip] = [patternsOf("only"), patternsOf("skip")];
  const reachable = lesson.setup.isDeep ? lesson.allCases : lesson.cases;
  const matchesNothing = (pattern: string): boolean => !reachable.some((it) => matches(pattern, it));
  const mistyped = only.find(matchesNothing);
  if (mistyped) throw new UsageError(`--only ${whyNoMatch(mistyped, lesson)}`);
  for (const pattern of skip.filter(matchesNothing)) warn(`--skip ${whyNoMatch(pattern, lesson)}`);
  const isAmong = (patterns: string[], it: Case): boolean => patterns.some((pattern) => matches(pattern, it));
  const wanted = only.length === 0 ? lesson.cases : reachable.filter((it) => isAmong(only, it));
  const chosen = wanted.filter((it) => !isAmong(skip, it));
  if (chosen.length === 0) throw new UsageError("No case is left to run. See them with --list.");
  return chosen;
}
