// What the core needs from Node.
import type { Runtime } from "./core.js";
import { post } from "./node-post.js";
import { load, packageFile } from "./package-files.js";

const asset = (name: string): string | undefined =>
  (load(packageFile("assets.cjs")) as typeof import("#assets")).asset(name);

const logToStandardError = (text: string): void => void process.stderr.write(text);

let compiled: WebAssembly.Module | undefined;

export function nodeRuntime(log: (text: string) => void = logToStandardError): Runtime {
  const { readFileSync } = load("node:fs") as typeof import("node:fs");
  compiled ??= new WebAssembly.Module(readFileSync(packageFile("engine.wasm")));
  return { module: compiled, asset, post, log };
}
