// A drill's outcome as one web page, which needs no other file and runs no script.
import { printable } from "../printable.js";
import { lastLines } from "../processes/output.js";
import { isDeep } from "./case.js";
import { STYLE } from "./html-style.js";
import type { Result } from "./inquiry.js";
import {
  earlyEndOf,
  extentOf,
  type Faulted,
  type Finding,
  flagsFor,
  isFaulted,
  type Outcome,
  tallyOf,
} from "./outcome.js";
import { describeCaveats } from "./summary.js";
import { longTimelineOf, type Moment, timeOf } from "./timeline.js";
import { TROUBLE_NAMES } from "./troubles.js";
import { escaped, groupBy, inSeconds } from "./words.js";

/** Markup that is safe to put into a page. Anything else is escaped on its way in. */
class Markup {
  constructor(readonly text: string) {}
}

type Content = Markup | string | false | undefined | Content[];

const render = (content: Content): string =>
  Array.isArray(content)
    ? content.map(render).join("")
    : content instanceof Markup
      ? content.text
      : escaped(printable(content || ""));

const markup = (pieces: TemplateStringsArray, ...values: Content[]): Markup =>
  new Markup(pieces.map((piece, index) => piece + render(values[index])).join(""));

const OUTPUT_LINES = 30;
const SIGNS = { passed: "✓", failed: "✗", warning: "!", skipped: "–" };

const anchorOf = (id: string): string => id.replaceAll(/\W/g, "-");

function mark(result: Result): Markup {
  const { status, id } = result;
  const label = `${id}: ${status}${result.status === "skipped" ? `, since ${result.reason}` : ""}`;
  const attributes = markup`class="mark ${status}" title="${label}" aria-label="${label}"`;
  return isFaulted(result)
    ? markup`<a ${attributes} href="#${anchorOf(id)}">${SIGNS[status]}</a>`
    : markup`<span ${attributes} role="img">${SIGNS[status]}</span>`;
}

const meetsOneCall = ({ place }: Result): boolean => place === "call";

function grid(results: Result[]): Content {
  const troubles = TROUBLE_NAMES.filter((trouble) => results.some((it) => it.trouble === trouble));
  const calls = groupBy(results, ({ method, nth }) => (nth === 1 ? `${method}` : `${method}, call ${nth}`));
  const cell = (result: Result | undefined): Markup => markup`<td>${result && mark(result)}</td>`;
  const row = ([call, cases]: [string, Result[]]): Markup =>
    markup`<tr><th scope="row">${call}</th>${troubles.map((trouble) => cell(cases.find((it) => it.trouble === trouble)))}</tr>`;
  const heads = troubles.map((trouble) => markup`<th scope="col">${trouble}</th>`);
  return (
    results.length > 0 &&
    markup`<h2>Calls by troubles</h2>
<div class="wide" tabindex="0"><table class="grid"><tr><th scope="col">call</th>${heads}</tr>${[...calls].map(row)}</table></div>
<p class="muted">✓ passed, ✗ failed, ! warning, – skipped. An empty cell is no case, or one that was left out.</p>`
  );
}

function otherCases(results: Result[]): Content {
  const item = (result: Result): Markup =>
    markup`<li>${mark(result)} <span><code>${result.id}</code> ${result.done}</span></li>`;
  return results.length > 0 && markup`<h2>Lists, fields and events</h2><ul class="others">${results.map(item)}</ul>`;
}

/** Each is tried at only a few places, so a grid would be wide and mostly empty. */
function deepCases(results: Result[]): Content {
  const item = (result: Result): Markup => {
    const { method, eventType, nth = 1 } = result;
    const place = method ?? (eventType && `event ${eventType}`) ?? "throughout";
    return markup`<li>${mark(result)} <code>${place}${nth > 1 && ` (${nth})`}</code></li>`;
  };
  const row = ([trouble, cases]: [string, Result[]]): Markup =>
    markup`<dt><code>${trouble}</code></dt><dd><ul class="others">${cases.map(item)}</ul></dd>`;
  const rows = [...groupBy(results, ({ trouble }) => trouble)].map(row);
  return rows.length > 0 && markup`<h2>Deep troubles</h2><dl class="deep">${rows}</dl>`;
}

function momentRow(moment: Moment): Markup {
  const { kind, text, trouble } = moment;
  const label = kind === "gap" ? "" : kind;
  return markup`<tr class="${trouble && "troubled"}"><td>${timeOf(moment)}</td><td>${label}</td><td>${text} ${trouble && markup`<b>← ${trouble}</b>`}</td></tr>`;
}

function outputBlock(name: string, output = ""): Content {
  const lines = lastLines(output, OUTPUT_LINES).map((line) => markup`${line}\n`);
  return lines.length > 0 && markup`<details><summary>${name}</summary><pre>${lines}</pre></details>`;
}

/** A link into a closed `details` opens it, so the anchor is on the content. */
function caseDetails(faulted: Faulted, index: number): Markup {
  const { id, done, problems, run } = faulted;
  const flags = flagsFor(faulted);
  return markup`<details class="case" ${index === 0 && "open"}><summary><code>${id}</code></summary><div id="${anchorOf(id)}">
<p>${done}.</p><ul>${problems.map((problem) => markup`<li>${problem}</li>`)}</ul>
<table class="timeline">${longTimelineOf(run).map(momentRow)}</table>
${outputBlock("The command's output", run.output)}${outputBlock("The app's output", run.appOutput)}
${flags && markup`<p class="muted">Run it alone with <code>${flags}</code></p>`}</div></details>`;
}

const findingSection = (finding: Finding): Markup =>
  markup`<section class="${finding.status}"><h2>${finding.status === "warning" && "Warning: "}${finding.title} <small>${extentOf(finding)}</small></h2>
<p><b>Fix.</b> ${finding.fix}</p>${finding.cases.map(caseDetails)}</section>`;

const paragraphs = (lines: (string | undefined)[]): Content => lines.map((line) => line && markup`<p>${line}</p>`);

function page(heading: string, body: Content): string {
  return markup`<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="content-security-policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${heading}</title><style>${new Markup(STYLE)}</style>
<main><p class="muted">Rails Sandbox</p><h1>${heading}</h1>${body}</main></html>
`.text;
}

export function asHtml(outcome: Outcome): string {
  const { results, findings, lesson } = outcome;
  const plain = results.filter((it) => !isDeep(it));
  const earlyEnd = earlyEndOf(outcome);
  const heading = earlyEnd ? "The drill did not finish" : outcome.hasPassed ? "The drill passed" : "The drill failed";
  return page(heading, [
    paragraphs([earlyEnd, tallyOf(outcome)]),
    markup`<p class="muted"><code>${lesson.setup.program.join(" ").slice(0, 200)}</code> as the ${lesson.setup.side}, in ${inSeconds(outcome.elapsedMs)}.</p>`,
    grid(plain.filter(meetsOneCall)),
    otherCases(plain.filter((it) => !meetsOneCall(it))),
    deepCases(results.filter(isDeep)),
    findings.map(findingSection),
    markup`<h2>What it did not test</h2>`,
    paragraphs([...describeCaveats(results), ...outcome.untested]),
  ]);
}

/** For a drill that ran no case. */
export const messageAsHtml = ([message = "", ...lines]: string[]): string =>
  page("No case was run", [
    paragraphs([message]),
    lines.length > 0 && markup`<pre>${lines.map((line) => markup`${line}\n`)}</pre>`,
  ]);
