// Reads the drill's flags.
import type { Patterns } from "../drill/plan/plan.js";
import { freshPorts, oneAddress } from "../drill/run/address.js";
import type { Setup } from "../drill/run/run.js";
import { type Start, startingWorld } from "../drill/run/start.js";
import type { Runtime } from "../engine/core.js";
import { nodeRuntime } from "../engine/node-runtime.js";
import { checkSeed } from "../engine/seed.js";
import { settingTexts } from "../engine/settings.js";
import { readText } from "../files.js";
import { namesPort } from "../processes/app.js";
import { hasApp } from "../processes/stack.js";
import { type Invocation, patienceMsOf, sideOf, UsageError, wholeNumber } from "./command.js";
import { environmentWith } from "./environment.js";
import { withScenario } from "./scenario-flag.js";
import { commandsOf } from "./stack-flags.js";

const MOST_JOBS = 64;

const hasOneUrl = ({ text }: Invocation): boolean => (text("port") ?? text("host")) !== undefined;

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

/** Close its address afterwards. */
export async function setupFor(
  invocation: Invocation,
  signal: AbortSignal,
  onAfterFailure: Setup["onAfterFailure"],
): Promise<Setup> {
  const { text, program } = invocation;
  const commands = commandsOf(invocation);
  const settings = {
    side: sideOf(invocation) ?? "repairer",
    isDeep: invocation.has("deep"),
    patienceMs: patienceMsOf(invocation),
    startsApp: hasApp(commands),
    appNamesPort: namesPort(commands.app),
    hasCheck: commands.check !== undefined,
    hasOneAddress: hasOneUrl(invocation),
  };
  const wanted = { host: text("host"), port: wholeNumber(invocation, "port", 65_535) ?? 0 };
  const runtime = nodeRuntime();
  const { settings: sandboxSettings, credentials } = await startFrom(invocation, runtime);
  const environment = environmentWith(credentials);
  const address = settings.hasOneAddress ? await oneAddress(wanted, runtime.log) : freshPorts(runtime.log);
  return {
    settings,
    runtime,
    sandboxSettings,
    address,
    program,
    commands,
    environment,
    credentials,
    signal,
    onAfterFailure,
  };
}

export function patternsOf({ texts }: Invocation): Patterns {
  const given = (flag: string): string[] =>
    texts(flag)
      .join()
      .split(/[,\s]+/)
      .filter(Boolean);
  return { only: given("only"), skip: given("skip") };
}
