import type { Sandbox, SandboxOptions } from "./launcher.js";

export * from "./browser.js";
export type { Sandbox, SandboxOptions, Tenant } from "./launcher.js";

/** Starts a sandbox on this machine. The launcher is loaded only now, so importing the client costs nothing. */
export async function startSandbox(options?: SandboxOptions): Promise<Sandbox> {
  return (await import("./launcher.js")).launch(options);
}
