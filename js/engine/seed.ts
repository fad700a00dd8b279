import { demoCredentials } from "../client.js";
import { ApiError } from "../errors.js";
import { printable } from "../printable.js";
import { Core, type Runtime } from "./core.js";
import { DIRECT_URL, directFetch } from "./direct-fetch.js";
import type { SettingTexts } from "./settings.js";
import { type Credentials, tenantMaker } from "./tenants.js";

export interface Seed {
  /** What messages call it, such as its path. */
  name: string;
  text: string;
}

/** Has an engine of its own judge the seed, and returns the first credential of each side in it. */
export async function checkSeed(runtime: Runtime, settings: SettingTexts, seed?: Seed): Promise<Credentials> {
  if (!seed) return demoCredentials;
  const core = new Core(runtime, settings);
  const connection = { baseUrl: DIRECT_URL, token: settings.SANDBOX_TOKEN, fetch: directFetch(core) };
  const { control } = tenantMaker(connection, {})();
  try {
    const { warnings } = (await control.send("world.import", seed.text)) as { warnings: string[] };
    for (const warning of warnings) runtime.log(`${printable(`${seed.name}: ${warning}`)}\n`);
    const { items } = await control.call("credentials.list");
    return Object.fromEntries(
      items.toReversed().map(({ scope, api_key, integration_id }) => [scope, { api_key, integration_id }]),
    );
  } catch (error) {
    throw error instanceof ApiError ? new Error(`${seed.name}: ${error.hint}`) : error;
  } finally {
    core.stop();
  }
}
