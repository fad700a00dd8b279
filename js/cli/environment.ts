// The variables that tell a user's command where its sandbox is, and how to sign in.
import { createClient } from "../client.js";
import { leadingTo } from "../processes/sandbox-url.js";
import type { Schemas } from "../types.js";
import { fetchWithoutProxy } from "../unproxied.js";

export interface Target {
  /** The base URL, with or without a tenant in it. */
  url: string;
  token: string | undefined;
  /** The world whose credentials the command gets. By default, the one that `url` leads to. */
  credentialsOf?: string;
}

/** This process's environment, with `RAILS_SANDBOX_URL` and the first credential of each side. */
export async function environmentFor({ url, token, credentialsOf }: Target): Promise<NodeJS.ProcessEnv> {
  // An observer seeds no world and stays out of the journal.
  const observer = createClient({
    baseUrl: url,
    tenant: credentialsOf,
    token,
    observer: true,
    fetch: fetchWithoutProxy,
  });
  return leadingTo(url, environmentWith((await observer.call("credentials.list")).items));
}

export function environmentWith(credentials: Schemas["Credential"][]): NodeJS.ProcessEnv {
  const environment: NodeJS.ProcessEnv = { ...process.env };
  for (const side of ["repairer", "supplier"]) {
    const credential = credentials.find(({ scope }) => scope === side);
    for (const field of ["api_key", "integration_id", "webhook_secret"] as const) {
      const name = `RAILS_SANDBOX_${side}_${field}`.toUpperCase();
      // A seed may lack a side, and a value from an outer sandbox would then mislead.
      if (credential) environment[name] = credential[field];
      else delete environment[name];
    }
  }
  return environment;
}
