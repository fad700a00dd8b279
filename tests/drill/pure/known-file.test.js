// Reading and writing the file of known findings.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { accepted, knownAsText, NO_FINDINGS, parseKnown } from "../../../js/drill/known/file.ts";

const SAMPLE = readFileSync(new URL("../../formats/known-1/known.json", import.meta.url), "utf8");
const rewritten = (text) => knownAsText(accepted(parseKnown(text), []));

test.for([
  ["as it was written", SAMPLE],
  ["with CRLF", SAMPLE.replaceAll("\n", "\r\n")],
  ["with commas left over", SAMPLE.replaceAll(/(["}])(\n *[}\]])/g, "$1,$2")],
  ["in another order, on one line", JSON.stringify({ format: 1, findings: JSON.parse(SAMPLE).findings.toReversed() })],
  ["with spaces around a name", SAMPLE.replace('"blind_retry"', '" blind_retry "')],
])("the sample of format 1 is kept whole, %s", ([, text]) => expect(rewritten(text)).toBe(SAMPLE));

test("a file with no findings is JSON too", () => {
  expect(JSON.parse(knownAsText(NO_FINDINGS))).toEqual({ format: 1, findings: [] });
});

test.for([
  ['"odd_cents"],', '"odd_cents"]', "line 14: it is not valid JSON (comma expected)."],
  ['"parts"', "parts", "line 9: it is not valid JSON (invalid symbol)."],
  ['"parts"', '"parts" // ours', 'line 9: --accept would lose a comment, so put it in a finding\'s "reason".'],
  ['      "owner"', '<<<<<<< HEAD\n"owner"', "line 9: a merge conflict is not resolved."],
  ['"troubles": ["odd', '"reason": "Mine",\n"troubles": ["odd', 'line 13: the field "reason" stands twice.'],
  ['"format": 1', '"format": 2', "line 2: its format is 2, and this release reads only 1."],
  ['"format": 1,', "", 'line 1: it must be an object with "format": 1.'],
  ['"findings"', '"finding"', 'line 1: "findings" must be a list.'],
  ['"cause": "expects', '"case": "expects', 'line 11: a finding must be an object with a "cause".'],
  ['"procurement.order_confirmed"', "7", 'line 18: "event_type" must be text in quotes.'],
  ['["odd_cents"]', '"odd_cents"', 'line 13: "troubles" must be a list of names.'],
  [
    '"needs_every_event",',
    '"needs_every_event", "method": "a",',
    'line 18: a finding has a "method" or an "event_type", not both.',
  ],
  [
    '"expects_usual_prices"',
    '"blind_retry", "method": "repairer.jobs.parts.insert"',
    "line 12: blind_retry at repairer.jobs.parts.insert stands twice.",
  ],
])("%s changed to %s is refused, with its line", ([right, wrong, message]) => {
  expect(() => parseKnown(SAMPLE.replace(right, wrong))).toThrow(message);
});
