// The only file that knows where the package lies. Every bundle that holds it is directly in dist/.
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";

/** Loads a module at its first use. An `import` of node:http would also load fetch, which slows the start. */
export const load: (name: string) => unknown = createRequire(import.meta.url);

export const packageFile = (name: string): string => fileURLToPath(new URL(name, import.meta.url));
