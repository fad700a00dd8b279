// The content of the file that `--known` names.
import type { JSONPath, Node, ParseError } from "jsonc-parser";
import type { KnownFinding } from "../model.js";
import type { Compared } from "./compare.js";
import { keyOfKnown } from "./gate.js";
import { findNodeAtLocation, getNodeValue, parseTree, printParseErrorCode } from "./libraries.js";

const FORMAT = 1;

/** People may have added fields to it. */
export interface KnownFile {
  format: number;
  findings: KnownFinding[];
}

export const NO_FINDINGS: KnownFile = { format: FORMAT, findings: [] };

export class BrokenFile extends Error {}

const FIELDS = ["cause", "method", "event_type", "reason"] as const;
const isText = (value: unknown): value is string => typeof value === "string";

/** The library's names for its errors are such as `CommaExpected`. */
function inWords({ error, offset }: ParseError, text: string): string {
  if (/^(<{7}|={7}|>{7})/.test(text.slice(offset))) return "a merge conflict is not resolved";
  const name = printParseErrorCode(error);
  if (name === "InvalidCommentToken") return '--accept would lose a comment, so put it in a finding\'s "reason"';
  return `it is not valid JSON (${name.replaceAll(/\B[A-Z]/g, " $&").toLowerCase()})`;
}

/** A second field of one name would replace the first, such as a reason that was added beside the empty one. */
function repeatedField({ type, children = [] }: Node): Node | undefined {
  const nameOf = (field: Node): unknown => field.children?.[0].value;
  const isLost = (field: Node, index: number): boolean =>
    field.children?.[1].value !== "" && children.slice(index + 1).some((later) => nameOf(later) === nameOf(field));
  return (type === "object" ? children.find(isLost) : undefined) ?? children.map(repeatedField).find(Boolean);
}

/** Throws a message that starts with the line. */
export function parseKnown(text: string): KnownFile {
  const errors: ParseError[] = [];
  const tree = parseTree(text, errors, { allowTrailingComma: true, disallowComments: true });
  const at = (offset: number, why: string): BrokenFile =>
    new BrokenFile(`line ${text.slice(0, offset).split(/\r\n?|\n/).length}: ${why}.`);
  if (!tree || errors[0]) throw at(errors[0].offset, inWords(errors[0], text));
  const broken = (path: JSONPath, why: string): BrokenFile =>
    at((findNodeAtLocation(tree, path) ?? findNodeAtLocation(tree, path.slice(0, -1)) ?? tree).offset, why);
  const repeated = repeatedField(tree);
  if (repeated) throw at(repeated.offset, `the field ${JSON.stringify(repeated.children?.[0].value)} stands twice`);

  const file = getNodeValue(tree);
  if (file?.format > FORMAT)
    throw broken(
      ["format"],
      `its format is ${file.format}, and this release reads only ${FORMAT}. Upgrade rails-sandbox, or check that it is the right file`,
    );
  if (file?.format !== FORMAT) throw broken(["format"], `it must be an object with "format": ${FORMAT}`);
  if (!Array.isArray(file.findings)) throw broken(["findings"], '"findings" must be a list');
  const keys = new Set<string>();
  for (const [index, finding] of file.findings.entries()) {
    const here = (field: string, why: string): BrokenFile => broken(["findings", index, field], why);
    if (!finding?.cause) throw here("cause", 'a finding must be an object with a "cause"');
    const wrong = FIELDS.find((field) => !isText(finding[field] ?? ""));
    if (wrong) throw here(wrong, `"${wrong}" must be text in quotes`);
    const troubles = finding.troubles ?? [];
    if (!Array.isArray(troubles) || !troubles.every(isText))
      throw here("troubles", '"troubles" must be a list of names');
    for (const field of ["cause", "method", "event_type"]) finding[field] = finding[field]?.trim() || undefined;
    if (finding.method && finding.event_type)
      throw here("event_type", 'a finding has a "method" or an "event_type", not both');
    const key = keyOfKnown(finding);
    if (keys.has(key)) throw here("cause", `${key} stands twice. Keep one of the two`);
    keys.add(key);
  }
  return file;
}

/** Sorted, with the new findings and without the fixed ones. What people have written stays. */
export function accepted(file: KnownFile, compared: Compared[]): KnownFile {
  const byKey = new Map(file.findings.map((it) => [keyOfKnown(it), it]));
  for (const { standing, finding } of compared) {
    const key = keyOfKnown(finding);
    if (standing === "fixed") byKey.delete(key);
    else if (standing !== "unchecked") byKey.set(key, { ...(byKey.get(key) ?? finding), troubles: finding.troubles });
  }
  return { ...file, findings: [...byKey.keys()].toSorted().flatMap((key) => byKey.get(key) ?? []) };
}

/** Each field has a line of its own, so that a diff shows what has changed. */
export function knownAsText(file: KnownFile): string {
  const field = ([name, value]: [string, unknown]): string =>
    `${JSON.stringify(name)}: ${Array.isArray(value) ? `[${value.map((it) => JSON.stringify(it)).join(", ")}]` : JSON.stringify(value)}`;
  const fieldsOf = (it: object): string[] =>
    Object.entries(it)
      .filter(([, value]) => value !== undefined)
      .map(field);
  const block = (open: string, lines: string[], close: string): string =>
    lines.length === 0
      ? open + close
      : `${open}\n${lines.map((line) => `  ${line.replaceAll("\n", "\n  ")}`).join(",\n")}\n${close}`;
  const { findings, ...rest } = file;
  const entries = findings.map((finding) => block("{", fieldsOf(finding), "}"));
  return `${block("{", [...fieldsOf(rest), `"findings": ${block("[", entries, "]")}`], "}")}\n`;
}
