// How a drill's findings stand against the known ones, in words.
import { type Compared, type Standing, STANDINGS } from "../known/compare.js";
import { keyOfKnown } from "../known/gate.js";
import { counted } from "../words.js";
import type { Report } from "./model.js";

export const withStanding = ({ compared = [] }: Report, wanted: Standing): Compared[] =>
  compared.filter(({ standing }) => standing === wanted);

export const describeCompared = ({ finding, cases }: Compared): string =>
  `${keyOfKnown(finding)}${cases.length > 0 ? ` (${counted(cases.length, "case")})` : ""}${finding.reason ? `: ${finding.reason}` : ""}`;

const HEADINGS: Record<Standing, string> = {
  new: "New findings",
  known: "Known findings",
  fixed: "Fixed findings",
  unchecked: "Known findings that weren't seen, though not all of their cases ran and passed",
};

/** A heading and its findings, for each standing that has any. */
export const standingsOf = (report: Report): { standing: Standing; heading: string; lines: string[] }[] =>
  STANDINGS.map((standing) => ({
    standing,
    heading: HEADINGS[standing],
    lines: withStanding(report, standing).map(describeCompared),
  })).filter(({ lines }) => lines.length > 0);

/** Such as `Findings: 1 new, 5 known, 0 fixed.`, and what `--accept` does or would do with them. */
export function findingsTallyOf(report: Report): string | undefined {
  if (!report.gate.known) return undefined;
  const { file, accepts } = report.gate.known;
  const [fresh, known, fixed, unchecked] = STANDINGS.map((standing) => withStanding(report, standing).length);
  const tally = `Findings: ${fresh} new, ${known} known, ${fixed} fixed${unchecked > 0 ? `, ${unchecked} unchecked` : ""}.`;
  if (report.stop) return accepts ? `${tally} Since the drill did not finish, ${file} is left as it was.` : tally;
  if (fresh + fixed === 0) return tally;
  const deeds = [
    fresh > 0 && `adds the new ones to ${file}`,
    fixed > 0 && `takes the fixed ones out${fresh > 0 ? "" : ` of ${file}`}`,
  ];
  return `${tally} ${accepts ? "--accept" : "A drill with --accept"} ${deeds.filter(Boolean).join(" and ")}.`;
}
