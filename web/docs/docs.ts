// Adds colour, copy buttons and search as you type. The pages work without it.
import hljs from "highlight.js/lib/core";
import bash from "highlight.js/lib/languages/bash";
import json from "highlight.js/lib/languages/json";
import python from "highlight.js/lib/languages/python";
import typescript from "highlight.js/lib/languages/typescript";
import { copyText } from "../clipboard.js";
import { fromRoot } from "../root.js";

type Hit = { page_title: string; heading: string; url: string; excerpt: string };

function element<Tag extends keyof HTMLElementTagNameMap>(tag: Tag, text: string): HTMLElementTagNameMap[Tag] {
  return Object.assign(document.createElement(tag), { textContent: text });
}

function decorate(code: HTMLElement): void {
  if (hljs.getLanguage(code.className.replace("language-", ""))) hljs.highlightElement(code);
  code.tabIndex = 0;
  const button = element("button", "Copy");
  button.addEventListener("click", async () => {
    const copied = await copyText(code.textContent);
    if (!copied) getSelection()?.selectAllChildren(code);
    button.textContent = copied ? "Copied" : "Selected";
    setTimeout(() => (button.textContent = "Copy"), 1500);
  });
  code.after(button);
}

function resultLink(hit: Hit): HTMLElement {
  // Behind a proxy, the sandbox may not know the address that this page has.
  const link = Object.assign(element("a", ""), { href: fromRoot(hit.url.replace(/^.*\/(?=docs\/)/, "")) });
  link.append(element("strong", hit.heading), ` · ${hit.page_title}`, element("small", hit.excerpt));
  return link;
}

function enableSearch(input: HTMLInputElement, results: HTMLElement): void {
  let timer: number | undefined;
  async function show(query: string): Promise<void> {
    const response = await fetch(fromRoot(`docs/search?q=${encodeURIComponent(query)}`), {
      headers: { accept: "application/json" },
    });
    const { items } = (await response.json()) as { items: Hit[] };
    if (query === input.value)
      results.replaceChildren(...(items.length > 0 ? items.map(resultLink) : [element("p", "Nothing found.")]));
  }
  input.addEventListener("input", () => {
    clearTimeout(timer);
    if (!input.value.trim()) return results.replaceChildren();
    timer = window.setTimeout(
      () => show(input.value).catch(() => results.replaceChildren(element("p", "The sandbox did not answer."))),
      120,
    );
  });
  document.addEventListener("click", (event) => event.target !== input && setTimeout(() => results.replaceChildren()));
  document.addEventListener("keydown", (event) => {
    const stops = [input, ...results.querySelectorAll("a")];
    const at = stops.findIndex((stop) => stop === document.activeElement);
    const next = at < 0 ? { "/": input }[event.key] : { ArrowDown: stops[at + 1], ArrowUp: stops[at - 1] }[event.key];
    if (event.key === "Escape") results.replaceChildren();
    if (next) event.preventDefault();
    next?.focus();
  });
}

/** A released link names a method or a type as an anchor of the reference's index. */
function followOldLink(): void {
  const entry = document.getElementById(location.hash.slice(1));
  if (entry instanceof HTMLAnchorElement && entry.closest(".reference")) location.replace(entry.href);
}

followOldLink();
addEventListener("hashchange", followOldLink);
document.querySelector("#outline [aria-current]")?.scrollIntoView({ block: "nearest" });
for (const [name, language] of Object.entries({ bash, json, python, typescript }))
  hljs.registerLanguage(name, language);
document.querySelectorAll<HTMLElement>("pre code").forEach(decorate);
enableSearch(document.querySelector("header input")!, document.querySelector("#results")!);
