// The only file that knows where the package lies. Every bundle of ours that holds it is directly in dist/.
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";

/** A user's bundler may have taken this code out of the package. If it made CommonJS, there is no `import.meta`. */
const requireHere = createRequire(import.meta.url || __filename);

/** Loads a module at its first use. An `import` of node:http would also load fetch, which slows the start. */
export const load: (name: string) => unknown = requireHere;

const { existsSync } = load("node:fs") as typeof import("node:fs");

type Name = "engine.wasm" | "assets.js" | "thread.js";

const LEFT_BEHIND = `A bundler has probably copied the code without it. Leave the package out of the bundle, and install it where that runs. With esbuild, pass --external:rails-sandbox. In next.config.js, set serverExternalPackages: ["rails-sandbox"]`;
const ALSO_FOR_THREAD = ` and outputFileTracingIncludes: { "/*": ["./node_modules/rails-sandbox/dist/*"] }`;

const beside = (wasm: string, name: Name): string | undefined =>
  /^(.*[\\/])engine\.wasm$/s.exec(wasm)?.[1].concat(name);

/** Tools that gather a server's files, such as Next's, find ours only in this literal form. They may rename them. */
function besideThisCode(name: Name): string | undefined {
  const wasm = fileURLToPath(new URL("./engine.wasm", import.meta.url).href);
  const assets = fileURLToPath(new URL("./assets.js", import.meta.url).href);
  // Without the wasm this is the folder of a user's bundle, where a file with such a name is the user's own.
  if (!existsSync(wasm)) return undefined;
  return name === "engine.wasm" ? wasm : name === "assets.js" ? assets : beside(wasm, name);
}

const inInstalledPackage = (name: Name): string | undefined =>
  beside(requireHere.resolve("rails-sandbox/engine.wasm"), name);

export function packageFile(name: Name): string {
  for (const find of [besideThisCode, inInstalledPackage]) {
    try {
      const path = find(name);
      if (path && existsSync(path)) return path;
    } catch {
      // The next place may have it.
    }
  }
  throw new Error(`Can't find ${name} of rails-sandbox. ${LEFT_BEHIND}${name === "thread.js" ? ALSO_FOR_THREAD : ""}.`);
}
