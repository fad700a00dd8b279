//! Markdown to a whole page.

use pulldown_cmark::{CowStr, Event, HeadingLevel, Options, Parser, Tag, TagEnd, html};

use crate::manual::pages::{self, Page, slug};
use crate::manual::search::Hit;

pub const HTML: &str = "text/html; charset=utf-8";

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

fn link(href: &str, attributes: &str, text: &str) -> String {
    format!(r#"<a href="{}"{attributes}>{}</a>"#, escaped(href), escaped(text))
}

/// A link to another page's Markdown leads to its HTML.
fn to_html_page(url: CowStr) -> CowStr {
    if url.contains("/docs/") { url.replacen(".md", "", 1).into() } else { url }
}

/// The article, and the links to its headings.
fn render(markdown: &str) -> (String, String) {
    let mut parser = Parser::new_ext(markdown, Options::ENABLE_TABLES);
    let (mut events, mut outline) = (Vec::new(), String::new());
    let raw = |markup: String| Event::InlineHtml(markup.into());
    while let Some(event) = parser.next() {
        match event {
            Event::Start(Tag::Heading { level, .. }) => {
                let inner = parser.by_ref().take_while(|event| !matches!(event, Event::End(TagEnd::Heading(_))));
                let text: String = inner
                    .filter_map(|event| {
                        if let Event::Text(text) | Event::Code(text) = event { Some(text.to_string()) } else { None }
                    })
                    .collect();
                let (id, anchor) = (slug(&text), format!("#{}", slug(&text)));
                events.push(raw(format!(r#"<{level} id="{id}">{}</{level}>"#, link(&anchor, "", &text))));
                if level != HeadingLevel::H1 && !text.starts_with("Type ") {
                    outline.push_str(&link(&anchor, &format!(r#" class="{level}""#), &text));
                }
            }
            Event::Start(Tag::Link { link_type, dest_url, title, id }) => {
                events.push(Event::Start(Tag::Link { link_type, dest_url: to_html_page(dest_url), title, id }));
            }
            Event::Start(Tag::Table(_)) => events.extend([raw(r#"<div class="table" tabindex="0">"#.into()), event]),
            Event::End(TagEnd::Table) => events.extend([event, raw("</div>".into())]),
            // What looks like a tag in the manual is a placeholder, such as <name>.
            Event::Html(text) | Event::InlineHtml(text) => events.push(Event::Text(text)),
            event => events.push(event),
        }
    }
    let mut article = String::new();
    html::push_html(&mut article, events.into_iter());
    (article, outline)
}

fn page_link(page: &Page, attributes: &str) -> String {
    link(&format!("/docs/{}", page.name), attributes, if page.name == "index" { "Overview" } else { page.title() })
}

fn navigation(current: &str) -> String {
    let mut markup = String::new();
    for group in pages::ALL.chunk_by(|a, b| a.group == b.group) {
        markup.extend(group.first().map(|page| format!("<p>{}</p>", page.group)));
        markup.extend(
            group.iter().map(|it| page_link(it, if it.name == current { r#" aria-current="page""# } else { "" })),
        );
    }
    markup
}

fn layout(name: &str, title: &str, article: &str, outline: &str) -> String {
    format!(
        include_str!("layout.html"),
        title = escaped(title),
        navigation = navigation(name),
        article = article,
        outline = outline,
    )
}

pub fn page(name: &str, markdown: &str) -> String {
    let (mut article, outline) = render(markdown);
    let mut from_here = pages::ALL.iter().skip_while(|page| page.name != name);
    let title = from_here.next().map_or("No such page", Page::title);
    if pages::named(name).is_some() {
        let next =
            from_here.next().map(|page| format!("<span>Next: {}</span>", page_link(page, ""))).unwrap_or_default();
        article.extend([
            "<footer>",
            &link(&format!("/docs/{name}.md"), "", "This page as Markdown"),
            &next,
            "</footer>",
        ]);
    }
    layout(name, title, &article, &outline)
}

pub fn search_page(query: &str, hits: &[Hit]) -> String {
    let mut article = format!("<h1>Search</h1><p>{} results for “{}”.</p>", hits.len(), escaped(query));
    article.extend(
        hits.iter().map(|hit| format!("<h2>{}</h2><p>{}</p>", link(&hit.url, "", hit.heading), escaped(&hit.excerpt))),
    );
    layout("", "Search", &article, "")
}
