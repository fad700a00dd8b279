// Settles, once for all runs, the world that each of them starts from.
import { Core, type Runtime } from "../../engine/core.js";
import type { SettingTexts } from "../../engine/settings.js";
import type { Schemas } from "../../types.js";
import { controlsOf } from "./controls.js";

export interface Start {
  settings: SettingTexts;
  credentials: Schemas["Credential"][];
}

export function startingWorld(runtime: Runtime, settings: SettingTexts): Start {
  const core = new Core(runtime, settings);
  try {
    const controls = controlsOf((...request) => core.serve(...request), "", settings.SANDBOX_TOKEN);
    // Every run must meet the same chances. Its ids must be new, since an app's database may outlive a run.
    return {
      settings: { ...settings, CHANCE_SEED: "drill" },
      credentials: controls.call("credentials.list", {}).items,
    };
  } finally {
    core.stop();
  }
}
