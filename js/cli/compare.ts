import { type Command, CONNECTION_FLAGS } from "./command.js";

export const compare: Command = {
  about: `Check a tenant's calls against the vendor's own OpenAPI document. Exits with 1 if a call would fail,
and otherwise with 4 if one could not be checked.

FILE is OpenAPI 3.0 or 3.1, in JSON or YAML, and is sent nowhere. Without a journal, it lists how the two APIs differ.`,
  positionals: ["FILE"],
  flags: { ...CONNECTION_FLAGS, "allow-unchecked": { about: "Exit with 0, not 4, if calls could not be checked" } },
  run: async (invocation) => (await import("./compare-run.js")).runCompare(invocation),
};
