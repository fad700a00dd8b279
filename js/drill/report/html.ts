// A report as one web page, which needs no other file and runs no script.
import { linesOf } from "../../processes/output.js";
import type { CleanFailure } from "../clean/record.js";
import { failsDrill, statusOf } from "../known/gate.js";
import type { Case, Gate, Result, Trace } from "../model.js";
import { isDeep } from "../plan/sampling.js";
import { atLastRun, checkFailureOf, failureOf, isFinding } from "../trace.js";
import { TROUBLES } from "../troubles/index.js";
import { counted, groupBy, inSeconds } from "../words.js";
import { commandFor, shellLine } from "./again.js";
import { failedAssertionIn } from "./assertion.js";
import { STYLE } from "./html-style.js";
import { type Content, Markup, markup } from "./markup.js";
import { breakdownOf, type Entry, type Group, type Report, toleratedFailureOf } from "./model.js";
import { checkAdviceOf, earlyEndOf, extentOf, labelOf, skipsIn, strictnessOf, tallyOf, TOLERATED } from "./phrases.js";
import { findingsTallyOf, standingsOf } from "./standings.js";
import { longTimelineOf, type Moment, timeOf } from "./timeline.js";

const OUTPUT_LINES = 200;
const PROGRAM_SHOWN = 200;
const SIGNS = { passed: "✓", failed: "✗", warning: "!", skipped: "–", known: "k" };

const anchorOf = (id: string): string => id.replaceAll(/\W/g, "-");

type Shown = Result & { status: keyof typeof SIGNS };

function mark({ troubled: { id }, verdict, status }: Shown): Markup {
  const label = `${id}: ${status}${verdict.status === "skipped" ? `, since ${verdict.reason}` : ""}`;
  const attributes = markup`class="mark ${status}" title="${label}" aria-label="${label}"`;
  return isFinding(verdict)
    ? markup`<a ${attributes} href="#${anchorOf(id)}">${SIGNS[status]}</a>`
    : markup`<span ${attributes} role="img">${SIGNS[status]}</span>`;
}

const meetsOneCall = ({ troubled }: Result): boolean => troubled.place.kind === "call";

const nthOf = ({ place }: Case): number => ("nth" in place ? place.nth : 1);

function grid(results: Shown[]): Content {
  const troubles = TROUBLES.filter((trouble) => results.some((it) => it.troubled.trouble === trouble));
  const calls = groupBy(results, ({ troubled: it }) => `${it.method}${nthOf(it) > 1 ? `, call ${nthOf(it)}` : ""}`);
  const cell = (result: Shown | undefined): Markup => markup`<td>${result && mark(result)}</td>`;
  const row = ([call, cases]: [string, Shown[]]): Markup =>
    markup`<tr><th scope="row">${call}</th>${troubles.map((trouble) => cell(cases.find((it) => it.troubled.trouble === trouble)))}</tr>`;
  const heads = troubles.map(({ name }) => markup`<th scope="col">${name}</th>`);
  return (
    results.length > 0 &&
    markup`<h2>Calls by troubles</h2>
<div class="wide" tabindex="0"><table class="grid"><tr><th scope="col">call</th>${heads}</tr>${[...calls].map(row)}</table></div>
<p class="muted">✓ passed, ✗ failed, ! warning, – skipped${results.some(({ status }) => status === "known") && ", k known"}. An empty cell is no case, or one that was left out.</p>`
  );
}

function otherCases(results: Shown[]): Content {
  const item = (result: Shown): Markup =>
    markup`<li>${mark(result)} <span><code>${result.troubled.id}</code> ${result.troubled.done}</span></li>`;
  return results.length > 0 && markup`<h2>Lists, fields and events</h2><ul class="others">${results.map(item)}</ul>`;
}

/** Each is tried at only a few places, so a grid would be wide and mostly empty. */
function deepCases(results: Shown[]): Content {
  const item = (result: Shown): Markup => {
    const { method, eventType } = result.troubled;
    const [place, nth] = [method ?? (eventType && `event ${eventType}`) ?? "throughout", nthOf(result.troubled)];
    return markup`<li>${mark(result)} <code>${place}${nth > 1 && ` (${nth})`}</code></li>`;
  };
  const row = ([trouble, cases]: [string, Shown[]]): Markup =>
    markup`<dt><code>${trouble}</code></dt><dd><ul class="others">${cases.map(item)}</ul></dd>`;
  const rows = [...groupBy(results, ({ troubled }) => troubled.trouble.name)].map(row);
  return rows.length > 0 && markup`<h2>Deep troubles</h2><dl class="deep">${rows}</dl>`;
}

function momentRow(moment: Moment): Markup {
  const { kind, text, trouble } = moment;
  const label = kind === "gap" ? "" : kind;
  return markup`<tr class="${kind} ${trouble && "troubled"}"><td>${timeOf(moment)}</td><td>${label}</td><td>${text} ${trouble && markup`<b>← ${trouble}</b>`}</td></tr>`;
}

const block = (lines: string[]): Content =>
  lines.length > 0 && markup`<pre>${lines.map((line) => markup`${line}\n`)}</pre>`;

function outputBlock(name: string, output: string | undefined, isOpen: boolean): Content {
  if (!output?.trim()) return undefined;
  const lines = linesOf(output.trimEnd());
  const earlier = lines.length > OUTPUT_LINES ? [`… ${counted(lines.length - OUTPUT_LINES, "earlier line")}`] : [];
  return markup`<details ${isOpen && "open"}><summary>${name}</summary>${block([...earlier, ...lines.slice(-OUTPUT_LINES)])}</details>`;
}

function outputs(whole: Trace, isOpen = false): Content {
  const trace = atLastRun(whole);
  const assertion = failureOf(trace) ? failedAssertionIn(trace.command.output) : [];
  return [
    outputBlock("The check's output", trace.check?.output, checkFailureOf(trace) !== undefined),
    block(assertion),
    outputBlock("The command's output", trace.command.output, isOpen && assertion.length === 0),
    trace.app?.outputs?.map(({ name, text }) => outputBlock(`The ${name}'s output`, text, isOpen)),
  ];
}

/** A link into a closed `details` opens it, so the anchor is on the content. */
const caseDetails = (id: string, isOpen: boolean, content: Content, again: string | undefined): Markup =>
  markup`<details class="case" ${isOpen && "open"}><summary><code>${id}</code></summary><div id="${anchorOf(id)}">${content}
${again && markup`<p class="muted">Run it again, alone:</p><pre class="again"><code>${again}</code></pre>`}</div></details>`;

function groupSection(group: Group, gate: Gate): Markup {
  const { isKnown, status, title, fix, entries } = group;
  function entryDetails(entry: Entry, index: number): Markup {
    const { id, done, finding, trace, again } = entry;
    const content = markup`${finding.title !== title && markup`<p><b>${finding.title}.</b></p>`}
<p>${done}.</p><ul>${finding.problems.map((problem) => markup`<li>${problem}</li>`)}</ul>
<table class="timeline">${longTimelineOf(entry).map(momentRow)}</table>${outputs(trace)}`;
    return caseDetails(id, index === 0 && !isKnown, content, again);
  }
  return markup`<section class="${isKnown ? "known" : status}"><h2>${labelOf(group, gate)}${title} <small>${extentOf(group)}</small></h2>
${status === "warning" && failsDrill(entries[0].finding, gate) && markup`<p>This warning fails the drill, because of <code>--strict</code>.</p>`}
<p><b>Fix.</b> ${fix}</p>${entries.map(entryDetails)}</section>`;
}

function toleratedFailures(report: Report): Content {
  const { results, commandLine } = report;
  const details = results.flatMap((result) => {
    const { troubled, trace } = result;
    const failure = toleratedFailureOf(result);
    if (!trace || !failure) return [];
    const content = markup`<p>${troubled.done}, and ${failure}.</p>${outputs(trace, true)}`;
    return caseDetails(troubled.id, false, content, commandFor(troubled, commandLine));
  });
  return (
    details.length > 0 &&
    markup`<section class="passed"><h2>${TOLERATED}</h2>${paragraphs([checkAdviceOf(report)])}${details}</section>`
  );
}

const paragraphs = (lines: (string | false | undefined)[]): Content =>
  lines.map((line) => line && markup`<p>${line}</p>`);

function page(heading: string, body: Content): string {
  return markup`<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="content-security-policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${heading}</title><style>${new Markup(STYLE)}</style>
<main><p class="muted">Rails Sandbox</p><h1>${heading}</h1>${body}</main></html>
`.text;
}

export function asHtml(report: Report): string {
  const { bugs, settings, gate } = report;
  const results = report.results.map((result): Shown => ({ ...result, status: statusOf(result.verdict, gate) }));
  const deep = results.filter(({ troubled }) => isDeep(troubled));
  const plain = results.filter((it) => !deep.includes(it));
  const [earlyEnd, breakdown] = [earlyEndOf(report), breakdownOf(report)];
  const heading = earlyEnd ? "The drill did not finish" : report.hasPassed ? "The drill passed" : "The drill failed";
  const program = shellLine(report.commandLine.program);
  const shownProgram = program.length > PROGRAM_SHOWN ? `${program.slice(0, PROGRAM_SHOWN)}…` : program;
  return page(heading, [
    paragraphs([earlyEnd, report.stop === "bailed" && "The drill stopped at its first failure, because of --bail."]),
    breakdown && outputs(breakdown.trace, true),
    paragraphs([tallyOf(report), findingsTallyOf(report), strictnessOf(report)]),
    markup`<p class="muted"><code>${shownProgram}</code> as the ${settings.side}, in ${inSeconds(report.elapsedMs)}.</p>`,
    standingsOf(report).map(
      (it) => markup`<h2>${it.heading}</h2><ul>${it.lines.map((line) => markup`<li>${line}</li>`)}</ul>`,
    ),
    grid(plain.filter(meetsOneCall)),
    otherCases(plain.filter((it) => !meetsOneCall(it))),
    deepCases(deep),
    bugs.map((group) => groupSection(group, gate)),
    toleratedFailures(report),
    markup`<h2>What it did not test</h2>`,
    paragraphs([...skipsIn(report), ...report.untested]),
  ]);
}

/** For a drill that ran no case. */
export const messageAsHtml = (message: string, lines: string[] = []): string =>
  page("No case was run", [paragraphs([message]), block(lines)]);

export const cleanFailureAsHtml = (message: string, { trace }: CleanFailure): string =>
  page("No case was run", [paragraphs([message]), outputs(trace, true)]);
