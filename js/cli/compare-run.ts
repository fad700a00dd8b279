// The work of `compare`, which loads only when that command runs.
import { fileURLToPath } from "node:url";
import { type Api, readApi } from "../compare/api.js";
import type { Call } from "../compare/calls.js";
import { compare, describe } from "../compare/comparison.js";
import { readText } from "../files.js";
import { clientFor, EXIT, type Invocation, print, UsageError, warn } from "./command.js";

const OUR_DOCUMENT = fileURLToPath(new URL("../openapi.json", import.meta.url));

function readRealApi(file: string | undefined): Api {
  if (!file) throw new UsageError("Name the vendor's OpenAPI document, as in: rails-sandbox compare openapi.json");
  if (/^https?:\/\//i.test(file))
    throw new UsageError("compare fetches nothing. Download the document, and name the file.");
  try {
    return readApi(readText(file), file);
  } catch (error) {
    throw new UsageError((error as Error).message);
  }
}

async function readJournal(invocation: Invocation): Promise<Call[]> {
  const { RAILS_SANDBOX_URL, RAILS_SANDBOX_TENANT } = process.env;
  const isNamed = invocation.text("url") || invocation.text("tenant") || RAILS_SANDBOX_URL || RAILS_SANDBOX_TENANT;
  const client = clientFor(invocation, { observer: true });
  const calls: Call[] = [];
  try {
    for await (const call of client.paginate("requests.list", { page: { limit: 200 } })) calls.push(call);
  } catch (error) {
    if (isNamed) throw error;
    warn(
      `No journal could be read at ${client.url}, so this lists how the two APIs differ. Pass --url to check calls.`,
    );
    return [];
  }
  if (calls.length === 0)
    warn(
      "This tenant's journal is empty, so this lists how the two APIs differ. Is --tenant the one that your tests used?",
    );
  return calls;
}

export async function runCompare(invocation: Invocation): Promise<number> {
  const real = readRealApi(invocation.positionals[0]);
  const ours = readApi(readText(OUR_DOCUMENT), OUR_DOCUMENT);
  const comparison = compare({ ours, real }, await readJournal(invocation));
  print(invocation.json ? JSON.stringify(comparison) : describe(comparison));
  if (comparison.calls_failing > 0) return EXIT.refused;
  const isComplete = comparison.calls_unchecked === 0 && !comparison.journal_full;
  if (isComplete || invocation.has("allow-unchecked")) return EXIT.ok;
  warn("To exit with 0 once you have checked the rest yourself, pass --allow-unchecked.");
  return EXIT.unchecked;
}
