// What the core needs from Node.
import { logToStandardError } from "../printable.js";
import type { Runtime } from "./core.js";
import { post } from "./node-post.js";
import { load, packageFile } from "./package-files.js";

const { readFileSync } = load("node:fs") as typeof import("node:fs");

let loadedAssets: Record<string, string> | undefined;

/** The file is a module for browsers, which Node 20 can't load on demand. What it exports is written as JSON. */
function assets(): Record<string, string> {
  loadedAssets ??= JSON.parse(readFileSync(packageFile("assets.js"), "utf8").replace("export default", ""));
  return loadedAssets ?? {};
}

let compiled: WebAssembly.Module | undefined;

export function nodeRuntime(log: (text: string) => void = logToStandardError): Runtime {
  compiled ??= new WebAssembly.Module(readFileSync(packageFile("engine.wasm")));
  return { module: compiled, assets, post, log };
}
