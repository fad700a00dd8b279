// What a method requires of a call besides its body: headers, a query, cookies, and ways to sign in.
import type { Schemas as Records } from "../types.js";
import type { Document } from "./document.js";
import { entriesOf, type Fields, isObject, listOf } from "./json.js";

type Sent = Pick<Records["JournalEntry"], "header_names" | "query_names">;

export interface Need {
  /** What follows "needs". */
  words: string;
  /** Nothing if the journal can't tell. */
  isMetBy(sent: Sent): boolean | undefined;
}

/** The sandbox asks for the credential itself, and OpenAPI ignores parameters that are named as the last two. */
const USUAL_HEADERS = ["authorization", "partly-integration-id", "content-type", "accept"];
const SAYS_NOTHING_OF_VALUES = /^(title|description|examples?|default|deprecated|x-.*)$/;

const unknowable = (words: string): Need => ({ words, isMetBy: () => undefined });

/** The journal keeps names and no values. A sandbox of an earlier release keeps neither. */
function named({ in: place, name }: Fields, hasRuleForValue: boolean): Need[] {
  if (typeof name !== "string" || !name) return [unknowable("something whose name the document doesn't give")];
  const judge = (names: string[] | null | undefined, wanted: string, isEnough: boolean): boolean | undefined =>
    names ? names.includes(wanted) && (isEnough || undefined) : undefined;
  const lower = name.toLowerCase();
  if (place === "header" && !USUAL_HEADERS.includes(lower))
    return [{ words: `the header ${name}`, isMetBy: (it) => judge(it.header_names, lower, !hasRuleForValue) }];
  if (place === "query")
    return [{ words: `the query parameter ${name}`, isMetBy: (it) => judge(it.query_names, name, !hasRuleForValue) }];
  if (place === "cookie")
    return [{ words: `the cookie ${name}`, isMetBy: (it) => judge(it.header_names, "cookie", false) }];
  return [];
}

function ofParameters(given: unknown[], document: Document): Need[] {
  const parameters = given.map((it) => document.follow(it));
  // One of the operation's replaces the path's of the same name.
  const latest = new Map(parameters.filter(isObject).map((it) => [`${it.in} ${it.name}`, it]));
  const needs = [...latest.values()].flatMap((it) => {
    if (it.required !== true) return [];
    const schema = document.follow(it.schema ?? {});
    const isPlain = ([keyword, value]: [string, unknown]): boolean =>
      keyword === "type" ? value === "string" : SAYS_NOTHING_OF_VALUES.test(keyword);
    const need = named(it, !schema || "content" in it || !entriesOf(schema).every(isPlain));
    // The fields of an object are sent under their own names.
    return it.in === "query" && schema?.type === "object" ? need.map(({ words }) => unknowable(words)) : need;
  });
  return parameters.includes(undefined) ? [...needs, unknowable("a parameter that is not in the document")] : needs;
}

function ofScheme(name: string, document: Document): Need[] {
  const schemes = new Map(entriesOf(document.follow(document.root.components)?.securitySchemes));
  const scheme = document.follow(schemes.get(name));
  if (scheme?.type === "apiKey") return named(scheme, false);
  if (scheme?.type === "oauth2" || scheme?.type === "openIdConnect") return [];
  if (scheme?.type !== "http") return [unknowable(`the security scheme ${name}`)];
  const isBearer = String(scheme.scheme).toLowerCase() === "bearer";
  return isBearer ? [] : [{ words: `${scheme.scheme} authentication, not a bearer token`, isMetBy: () => false }];
}

/** A call must meet all the needs of one of the lists. The shortest comes first. */
export function needsOf(path: Fields, operation: Fields, document: Document): Need[][] {
  const always = ofParameters([...listOf(path.parameters), ...listOf(operation.parameters)], document);
  const ways = listOf(operation.security ?? document.root.security);
  const lists = (ways.length > 0 ? ways : [{}]).map((way) => [
    ...always,
    ...entriesOf(way).flatMap(([name]) => ofScheme(name, document)),
  ]);
  return lists.toSorted((a, b) => a.length - b.length);
}

/** What a call lacks, and what it may lack, by the list that it comes nearest to. */
export function shortfall(lists: Need[][], sent: Sent): { lacking: Need[]; unknown: Need[] } {
  const judged = lists.map((needs) => ({
    lacking: needs.filter((need) => need.isMetBy(sent) === false),
    unknown: needs.filter((need) => need.isMetBy(sent) === undefined),
  }));
  return judged.toSorted((a, b) => a.lacking.length - b.lacking.length || a.unknown.length - b.unknown.length)[0];
}
