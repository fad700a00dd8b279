// `--scenario`, for the commands that start a sandbox.
import { type Settings, settingsFrom } from "../engine/settings.js";
import { type Flag, type Invocation, UsageError } from "./command.js";

export const SCENARIO_FLAG: Flag = {
  value: "NAME",
  about: "The scenario that every tenant starts from, such as hard-day",
};

/** Gives `start` the settings of the environment, in which the flag takes the place of `SEED_SCENARIO`. */
export async function withScenario<T>({ text }: Invocation, start: (settings: Settings) => Promise<T>): Promise<T> {
  const [scenario, settings] = [text("scenario"), settingsFrom(process.env)];
  if (scenario && text("seed")) throw new UsageError("Give --scenario or --seed, not both.");
  try {
    return await start({ ...settings, SEED_SCENARIO: scenario ?? settings.SEED_SCENARIO });
  } catch (error) {
    const [, complaint] = /the setting SEED_SCENARIO (.*)/.exec((error as Error).message) ?? [];
    throw scenario && complaint ? new UsageError(`--scenario ${complaint}`) : error;
  }
}
