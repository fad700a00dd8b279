import { expect, test } from "vitest";
import { htmlFiles } from "../../scripts/lib/manual.mjs";

function article(source) {
  const pages = [
    { name: "one", group: "Start", source },
    { name: "two", group: "Start", source: "# Two" },
  ];
  return htmlFiles(pages, "{article}")["docs/one.html"].split("<footer>")[0].trim();
}

test.for([
  ["[a](two.md#part)", '<p><a href="/docs/two#part">a</a></p>'],
  ["[a](http://localhost:8787/openapi.json)", '<p><a href="/openapi.json">a</a></p>'],
  ["[a](https://example.com/two.md)", '<p><a href="https://example.com/two.md">a</a></p>'],
  ["![a](images/b.svg)", '<p><img src="/docs/images/b.svg" alt="a" /></p>'],
  ["## `a.b` & Ōtautahi", '<h2 id="ab--ōtautahi"><a href="#ab--ōtautahi">a.b &amp; Ōtautahi</a></h2>'],
  ["/t/<name> <script>{title} $&", "<p>/t/&lt;name&gt; &lt;script&gt;{title} $&amp;</p>"],
  ['```\n<a href="/x">\n```', "<pre><code>&lt;a href=&quot;/x&quot;&gt;\n</code></pre>"],
  ['a href="/x"', "<p>a href=&quot;/x&quot;</p>"],
])("a page with %j becomes HTML in which text stays text", ([source, html]) => {
  expect(article(source)).toBe(html);
});
