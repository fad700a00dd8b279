// The manual's pages as HTML. A link to the sandbox starts with a slash, and the core makes it fit each request.
import MarkdownIt from "markdown-it";
import { cutReference, REFERENCE, summaryOf } from "./reference.mjs";

/** As in src/manual/mod.rs. */
const WRITTEN_BASE_URL = "http://localhost:8787";

/** @typedef {{ name: string, group: string, source: string }} Page */

/** @param {string} text */
const withoutTags = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

/** @param {string} text */
const escaped = (text) => withoutTags(text).replaceAll('"', "&quot;");

/** The examples' many quotes stay as they are, unless the core could take one for the start of a link. @param {string} text */
const asText = (text) => (text.includes('="/') ? escaped(text) : withoutTags(text));

/** @param {string} href @param {string} text @param {string} [attributes] */
const link = (href, text, attributes = "") => `<a href="${escaped(href)}"${attributes}>${escaped(text)}</a>`;

/** A heading's anchor as GitHub makes it, and as a search result names it. @param {string} heading */
const slug = (heading) =>
  heading
    .trim()
    .replaceAll(/[^\p{Alphabetic}\p{N} _-]/gu, "")
    .toLowerCase()
    .replaceAll(" ", "-");

/** @param {Page} page */
const titleOf = ({ source }) => source.split("\n")[0].replace(/^# /, "");

/** @type {WeakMap<Page[], import("./reference.mjs").Section[]>} */
const knownSections = new WeakMap();

/** The reference's methods and types. @param {Page[]} pages */
function sectionsOf(pages) {
  const cut = () => cutReference(pages.find(({ name }) => name === REFERENCE)?.source ?? "").groups;
  const sections = knownSections.get(pages) ?? cut().flatMap((group) => group.sections);
  knownSections.set(pages, sections);
  return sections;
}

/** A link to another page's Markdown leads to its HTML. @param {string} target @param {Page[]} pages */
function ownLink(target, pages) {
  const section = sectionsOf(pages).find(({ heading }) => target === `${REFERENCE}.md#${slug(heading)}`);
  if (section) return section.path;
  const isInDocs = target.startsWith("images/") || pages.some(({ name }) => target.startsWith(`${name}.md`));
  const isOurs = target.startsWith(`${WRITTEN_BASE_URL}/`);
  const path = isInDocs ? `/docs/${target}` : target.slice(isOurs ? WRITTEN_BASE_URL.length : 0);
  return path.startsWith("/docs/") ? path.replace(".md", "") : path;
}

/** @param {Page[]} pages */
function markdownReader(pages) {
  // What looks like a tag in the manual is a placeholder, such as <name>.
  const reader = new MarkdownIt("commonmark", { html: false }).enable("table");
  const { normalizeLink } = reader;
  reader.normalizeLink = (target) => normalizeLink.call(reader, ownLink(target, pages));
  const { rules } = reader.renderer;
  rules.text = (tokens, at) => asText(tokens[at].content);
  rules.fence = (tokens, at) => {
    const { info, content } = tokens[at];
    const language = info.trim() && ` class="language-${escaped(info.trim().split(" ")[0])}"`;
    return `<pre><code${language}>${asText(content)}</code></pre>\n`;
  };
  rules.table_open = () => '<div class="table" tabindex="0">\n<table>';
  rules.table_close = () => "</table>\n</div>";
  return reader;
}

/** @typedef {ReturnType<ReturnType<typeof markdownReader>["parse"]>[number]} Token */

/** @param {Token} inline */
const textOf = ({ children }) => (children ?? []).map(({ content }) => content).join("");

/** On a phone a row's cells stand one below the other, so with over two columns each must name its own. @param {Token[]} tokens */
function labelCells(tokens) {
  /** @type {string[]} */
  let names = [];
  let column = 0;
  for (const [at, token] of tokens.entries()) {
    if (token.type === "table_open") names = [];
    if (token.type === "th_open") names.push(textOf(tokens[at + 1]));
    if (token.type === "tr_open") column = 0;
    if (token.type === "td_open" && column++ > 0 && names.length > 2) token.attrSet("data-label", names[column - 1]);
  }
}

/** @param {string} source @param {Page[]} pages @returns {{ article: string, outline: string }} */
function render(source, pages, { labelsCells = true } = {}) {
  const reader = markdownReader(pages);
  const tokens = reader.parse(source, {});
  if (labelsCells) labelCells(tokens);
  let outline = "";
  for (const [at, { type, tag }] of tokens.entries()) {
    if (type !== "heading_open") continue;
    const words = tokens[at + 1];
    const text = textOf(words);
    tokens[at].attrSet("id", slug(text));
    Object.assign(words, { type: "html_inline", content: link(`#${slug(text)}`, text) });
    // This keeps the renderer from breaking the line after the opening tag.
    tokens[at].block = false;
    if (tag !== "h1") outline += link(`#${slug(text)}`, text, ` class="${tag}"`);
  }
  return { article: reader.renderer.render(tokens, reader.options, {}), outline };
}

/** @param {Page} page @param {string} [attributes] */
const pageLink = (page, attributes) =>
  link(`/docs/${page.name}`, page.name === "index" ? "Overview" : titleOf(page), attributes);

/** @param {Page[]} pages @param {Page} [current] */
function navigation(pages, current) {
  const entry = (/** @type {Page} */ page, /** @type {number} */ at) =>
    (page.group === pages[at - 1]?.group ? "" : `<p>${escaped(page.group)}</p>`) +
    pageLink(page, page === current ? ' aria-current="page"' : "");
  return pages.map(entry).join("");
}

/** Blanks that have no value stay. @param {string} layout @param {Record<string, string>} values */
const filled = (layout, values) => layout.replaceAll(/\{(\w+)\}/g, (blank, name) => values[name] ?? blank);

/** It keeps the anchor of every method and type, for links to the reference as one page. @param {Page} page @param {Page[]} pages */
function referenceIndex({ source }, pages) {
  const [{ opening, groups }, reader] = [cutReference(source), markdownReader(pages)];
  const entry = (/** @type {import("./reference.mjs").Section} */ section) => {
    const { heading, path } = section;
    const name = heading.replace(/^Type /, "");
    const summary = name === heading ? ` <span>${reader.renderInline(summaryOf(section))}</span>` : "";
    return `<li>${link(path, name, ` id="${slug(heading)}"`)}${summary}</li>\n`;
  };
  const parts = groups.map((group) => {
    const { article, outline } = render(group.opening, pages);
    return { article: `${article}<ul class="reference">\n${group.sections.map(entry).join("")}</ul>\n`, outline };
  });
  return {
    article: [render(opening, pages), ...parts].map(({ article }) => article).join(""),
    outline: parts.map(({ outline }) => outline).join(""),
  };
}

/** @param {string} path @param {string} [more] */
const footer = (path, more = "") => `<footer>${link(`${path}.md`, "This page as Markdown")}${more}</footer>`;

/** The sections, and a layout for them that lists every method. @param {Page[]} pages @param {string} layout */
function referenceFiles(pages, layout) {
  const sections = sectionsOf(pages);
  const methods = sections.filter(({ heading }) => !heading.startsWith("Type "));
  const frame = filled(layout.replace("On this page", "Methods"), {
    navigation: navigation(
      pages,
      pages.find(({ name }) => name === REFERENCE),
    ),
    query: "",
    outline: methods.map(({ heading, path }) => link(path, heading)).join(""),
    article: `{article}${footer(`/docs/${REFERENCE}/{name}`, link(`/docs/${REFERENCE}`, "All methods"))}`,
  });
  return [
    [`docs/${REFERENCE}/layout.html`, frame],
    ...sections.map(({ path, text }) => [
      `${path.slice(1)}.html`,
      render(`## ${text}`, pages, { labelsCells: false }).article,
    ]),
  ];
}

/** @param {Page[]} pages in the order of the navigation @param {string} layout @returns {Record<string, string>} */
export function htmlFiles(pages, layout) {
  const files = pages.map((page, at) => {
    const { article, outline } = page.name === REFERENCE ? referenceIndex(page, pages) : render(page.source, pages);
    const next = pages[at + 1] ? `<span>Next: ${pageLink(pages[at + 1])}</span>` : "";
    const values = { title: escaped(titleOf(page)), navigation: navigation(pages, page), outline, query: "" };
    return [
      `docs/${page.name}.html`,
      filled(layout, { ...values, article: article + footer(`/docs/${page.name}`, next) }),
    ];
  });
  // The core fills in the rest, for search results and for a page that doesn't exist.
  const unfinished = filled(layout, { navigation: navigation(pages), outline: "" });
  return { ...Object.fromEntries([...files, ...referenceFiles(pages, layout)]), "docs/layout.html": unfinished };
}
