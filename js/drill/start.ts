// Settles, once for all runs, the world that each of them starts from.
import { Core, type Runtime } from "../engine/core.js";
import type { SettingTexts } from "../engine/settings.js";
import type { Schemas } from "../types.js";
import { controlsOf } from "./controls.js";

export interface Start {
  settings: SettingTexts;
  credentials: Schemas["Credential"][];
}

export function startingWorld(runtime: Runtime, settings: SettingTexts): Start {
  const core = new Core(runtime, settings);
  try {
    const controls = controlsOf((...request) => core.serve(...request), "", settings.SANDBOX_TOKEN);
    const world = controls.call("world.export", {});
    const credentials = controls.call("credentials.list", {}).items;
    if (!world.autopilot?.supplier?.habits || world.random) return { settings, credentials };
    // A supplier's habits go by chance, and every run must meet the same ones.
    const autopilot = { ...world.autopilot, supplier: { ...world.autopilot.supplier, since: undefined } };
    const seeded = { ...world, autopilot, random: { seed: "drill" } };
    return { settings: { ...settings, SEED_WORLD: JSON.stringify(seeded) }, credentials };
  } finally {
    core.stop();
  }
}
