import { createRequire } from "node:module";
import checks from "./checks.cjs";

for (const check of Object.values(checks)) await check((name) => import(name));

// A program may load the package both ways at once.
const require = createRequire(import.meta.url);
await checks.createSandbox((name) => (name === "rails-sandbox" ? require(name) : import(name)));
console.log("passed");
