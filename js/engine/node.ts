// `rails-sandbox/engine` in Node.
import { readText } from "../files.js";
import type { EmbeddedOptions, EmbeddedSandbox } from "./embedded-types.js";
import { embed, inlineSeed } from "./embedded.js";
import { nodeRuntime } from "./node-runtime.js";

export type * from "./embedded-types.js";

/** Starts a sandbox in this thread, with no socket. */
export async function createSandbox({ settings, seed, log }: EmbeddedOptions = {}): Promise<EmbeddedSandbox> {
  const isPath = typeof seed === "string" && !seed.trimStart().startsWith("{");
  return embed(nodeRuntime(log), settings, isPath ? { name: seed, text: readText(seed) } : inlineSeed(seed));
}
