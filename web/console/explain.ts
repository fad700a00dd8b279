// An error in the page's own words. The API's hints name fields and methods, which no form here has.
import { ApiError } from "../../js/errors.js";

/** What the forms call a field, where that isn't its name. */
const LABELS: Record<string, string> = {
  external: "Reference",
  unit_price: "Price",
  expected_at: "Expected on",
  url: "Consumer",
  to: "The new tenant's name",
  event_type: "Event",
};

const PHRASES: [string | RegExp, string][] = [
  [/use another reference, or set if\.exists.*/, "use another reference, or pick that job from the list"],
  ["is not a plain decimal, without a currency sign or commas", "is not an amount"],
  [/name a tenant with the x-partifact-tenant header.*/, "name a tenant at the top of this page"],
  [/read (it|the basket) (again|to go on).*/, "somebody else may have changed it, so look again"],
  [/(take (offer ids|part_id|an id|one) from|see faults\.list).*/, "somebody else may have changed it, so look again"],
  [/check the (id|tenant), .*/, "the world may have been reset"],
  [/give the line an expected_at/, "back-order the line"],
  [/ with (repairer|supplier)\.[a-z.]*[a-z]/g, ""],
  [/its supplier must call \S+/, "its supplier must confirm it"],
  [/\bno (\w+) (?=[\da-f]{8}-)/, "no such $1 "],
  [/the procurement [\da-f-]{36}/g, "an order"],
  [/ (with the id )?[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}/g, ""],
  [/\bprocurement/g, "order"],
  [/\border_(requested|confirmed)\b/g, "$1"],
  [/\b(?:the host of )?url\b/g, "the address"],
  [/\b(?<!\.)part_number\b/g, "part number"],
];

const capitalized = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

/** A hint has its cause, then a semicolon and its advice. A user's own text stands in quotes, and stays. */
export function inPageWords(hint: string): string {
  const reword = (text: string): string =>
    PHRASES.reduce((so, [api, own]) => so.replace(api, own), text).replaceAll(
      /; (.)/g,
      (_, it: string) => `. ${it.toUpperCase()}`,
    );
  const pieces = hint.split('"').map((piece, place) => (place % 2 === 0 ? reword(piece) : piece));
  return capitalized(pieces.join('"')).replace(/(?<![.?])$/, ".");
}

/** A header holds only ASCII, so the sandbox escapes the rest. */
const unescaped = (hint: string): string =>
  hint.replaceAll(/\\u\{([\da-f]{1,5})\}/g, (_, code: string) => String.fromCodePoint(Number.parseInt(code, 16)));

export function explain(error: Error): string {
  if (!(error instanceof ApiError))
    return "The sandbox did not answer. If you had clicked, look whether that took effect.";
  if (error.fault)
    return "A fault that is set in this world spoiled this call. Look whether it took effect, and then try again or remove the fault under Controls.";
  if (error.type === "unauthorized") return "The sandbox refused this credential or token. It may have been revoked.";
  const hint = unescaped(error.hint ?? "the sandbox refused this call");
  // An imported file's own paths are what its writer needs.
  if (error.message.startsWith("world.import") && error.type === "bad_request")
    return `That file can't be imported, and the world is as it was: ${hint}`;
  const [, field, complaint] = /^(?:[\w[\]]+\.)*(\w+)(?:\[\d+\])?: (.*)/.exec(hint) ?? [];
  if (!field) return inPageWords(hint.replace('the tenant in "to"', "that tenant"));
  return inPageWords(`${LABELS[field] ?? field.replaceAll("_", " ")}: ${complaint}`);
}
