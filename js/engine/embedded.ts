// The part of `createSandbox` that Node and browsers share.
import { Core, type Runtime } from "./core.js";
import { DIRECT_URL, directFetch } from "./direct-fetch.js";
import type { EmbeddedOptions, EmbeddedSandbox } from "./embedded-types.js";
import { checkSeed, type Seed } from "./seed.js";
import { type Settings, settingTexts } from "./settings.js";
import { tenantMaker } from "./tenants.js";

export function inlineSeed(seed: EmbeddedOptions["seed"]): Seed | undefined {
  if (seed === undefined) return undefined;
  return { name: "seed", text: typeof seed === "string" ? seed.trim() : JSON.stringify(seed) };
}

export async function embed(runtime: Runtime, given?: Settings, seed?: Seed): Promise<EmbeddedSandbox> {
  const settings = settingTexts(given);
  const credentials = await checkSeed(runtime, settings, seed);
  const core = new Core(runtime, { ...settings, SEED_WORLD: seed?.text });
  const fetch = directFetch(core);
  const tenant = tenantMaker({ baseUrl: DIRECT_URL, token: settings.SANDBOX_TOKEN, fetch }, credentials);
  return { url: DIRECT_URL, credentials, fetch, tenant, stop: async () => core.stop() };
}
