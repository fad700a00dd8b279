// Finds the run's secrets in what its processes printed, and masks them.
import { linesOf } from "../../processes/output.js";
import type { Schemas } from "../../types.js";
import type { CommandEnd, Leak, Trace } from "../model.js";

type Credential = Pick<Schemas["Credential"], "api_key" | "webhook_secret">;

/** A seed's own secret may be a word that any output has. */
const SHORTEST_SECRET = 12;
const MASK = "***";
/** How much of its line is shown on each side of a secret. */
const CONTEXT = 50;

const secretsOf = (credentials: Credential[]): { name: string; value: string }[] =>
  credentials
    .flatMap((it) => [
      { name: "an API key", value: it.api_key },
      { name: "a webhook secret", value: it.webhook_secret },
    ])
    .filter(({ value }) => value.length >= SHORTEST_SECRET);

export const maskedIn = (text: string, credentials: Credential[]): string =>
  secretsOf(credentials).reduce((rest, { value }) => rest.replaceAll(value, MASK), text);

export function withSecretsMasked<T extends Omit<Trace, "leaks" | "overheadMs">>(
  trace: T,
  seeded: Credential[],
): T & Pick<Trace, "leaks"> {
  const credentials = [...seeded, ...trace.worlds.flatMap((world) => world.credentials)];
  const masked = (text: string): string => maskedIn(text, credentials);
  const leaks = new Map<string, Leak>();

  function screened(who: string, output: string): string {
    for (const { name, value } of secretsOf(credentials).filter((it) => output.includes(it.value))) {
      const line = masked(linesOf(output).find((it) => it.includes(value)) ?? "");
      const [what, at] = [`${who} printed ${name}`, line.indexOf(MASK)];
      leaks.set(what, { what, line: line.slice(Math.max(at - CONTEXT, 0), at + CONTEXT).trim() });
    }
    return masked(output);
  }

  const ofTest = (end: CommandEnd): CommandEnd => ({ ...end, output: screened("the test", end.output) });
  const { app, command, reruns, check } = trace;
  return {
    ...trace,
    app: app && {
      ...app,
      outputs: app.outputs?.map(({ name, text }) => ({ name, text: screened(`the ${name}`, text) })),
    },
    command: ofTest(command),
    reruns: reruns?.map(ofTest),
    check: check && { ...check, output: masked(check.output) },
    leaks: [...leaks.values()],
  };
}
