// `rails-sandbox/engine` in a browser.
import assets from "#assets";
import type { Post } from "./core.js";
import type { EmbeddedOptions, EmbeddedSandbox } from "./embedded-types.js";
import { embed, inlineSeed } from "./embedded.js";
import { encodeHeaderBytes, headerPairs } from "./header-lines.js";

export type * from "./embedded-types.js";

/** Taken at load, since a page may put the sandbox's own fetch in its place. */
const { fetch } = globalThis;

const post: Post = async (url, lines, body, signal) => {
  const headers = headerPairs(encodeHeaderBytes(lines)).filter(([name]) => name !== "user-agent");
  const response = await fetch(url, { method: "POST", headers, body, signal, redirect: "manual", credentials: "omit" });
  // A browser hides which kind of redirect it was.
  return response.type === "opaqueredirect" ? 302 : response.status;
};

async function compileFrom(url: string | URL): Promise<WebAssembly.Module> {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`${response.url} answered ${response.status}`);
  const bytes = new Uint8Array(await response.arrayBuffer());
  // Many servers answer any unknown path with their page.
  if (bytes[0] !== 0) throw new Error(`${response.url} is not a wasm file`);
  return WebAssembly.compile(bytes);
}

function ownWasmUrl(): string {
  // Vite and webpack know this form of `new URL`, and copy the file.
  const { href } = new URL("./engine.wasm", import.meta.url);
  // Before version 8, Vite's dev server moves this code into its cache, and leaves the file where it was.
  return href.replace(/\/node_modules\/\.vite\/deps\/engine\.wasm$/, "/node_modules/rails-sandbox/dist/engine.wasm");
}

async function compile(wasmUrl: string | URL | undefined): Promise<WebAssembly.Module> {
  try {
    return await compileFrom(wasmUrl ?? ownWasmUrl());
  } catch (error) {
    const fix =
      'Serve the file rails-sandbox/engine.wasm, and pass its address as wasmUrl. With Vite, importing "rails-sandbox/engine.wasm?url" gives it.';
    throw new Error(`Can't load the engine: ${(error as Error).message}. ${fix}`, { cause: error });
  }
}

const logToConsole = (text: string): void => console.warn(text.trimEnd());

let compiled: WebAssembly.Module | undefined;

/** Starts a sandbox in this thread, with no socket. */
export async function createSandbox(options: EmbeddedOptions = {}): Promise<EmbeddedSandbox> {
  const { settings, seed, wasmUrl, log = logToConsole } = options;
  compiled ??= await compile(wasmUrl);
  return embed({ module: compiled, assets: () => assets, post, log }, settings, inlineSeed(seed));
}
