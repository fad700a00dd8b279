//! Markdown to a whole page.

use pulldown_cmark::{CowStr, Event, HeadingLevel, Options, Parser, Tag, TagEnd, html};

use super::Visit;
use crate::manual::pages::{self, Page, slug};
use crate::manual::search::Hit;

pub const HTML: &str = "text/html; charset=utf-8";

pub fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

fn link(href: &str, attributes: &str, text: &str) -> String {
    format!(r#"<a href="{}"{attributes}>{}</a>"#, escaped(href), escaped(text))
}

/// Makes the links to the sandbox's root relative, so that the page works under a proxy's prefix too.
///
/// Text can't hold what this looks for, since its quotes are escaped.
pub fn from_root(page: &str, root: &str) -> String {
    let relative =
        |page: String, name: &&str| page.replace(&format!(" {name}=\"/"), &format!(" {name}=\"{}", escaped(root)));
    ["href", "src", "action"].iter().fold(page.into(), relative)
}

/// The path of one of our own URLs. A link to another page's Markdown leads to its HTML.
fn own_link(url: &str, origin: &str) -> CowStr<'static> {
    let path = url.strip_prefix(origin).filter(|path| path.starts_with('/')).unwrap_or(url);
    if path.starts_with("/docs/") { path.replacen(".md", "", 1) } else { path.into() }.into()
}

/// The article, and the links to its headings.
fn render(markdown: &str, origin: &str) -> (String, String) {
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
                events.push(Event::Start(Tag::Link { link_type, dest_url: own_link(&dest_url, origin), title, id }));
            }
            Event::Start(Tag::Image { link_type, dest_url, title, id }) => {
                events.push(Event::Start(Tag::Image { link_type, dest_url: own_link(&dest_url, origin), title, id }));
            }
            // The library leaves quotes in text as they are.
            Event::Text(text) if text.contains("=\"/") => events.push(raw(escaped(&text))),
            Event::Code(text) => events.push(raw(format!("<code>{}</code>", escaped(&text)))),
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

fn layout(visit: &Visit, name: &str, title: &str, article: &str, outline: &str) -> String {
    let page = format!(
        include_str!("layout.html"),
        title = escaped(title),
        navigation = navigation(name),
        article = article,
        outline = outline,
    );
    from_root(&page, visit.root)
}

pub fn page(visit: &Visit, name: &str, markdown: &str) -> String {
    let (mut article, outline) = render(markdown, visit.origin);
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
    layout(visit, name, title, &article, &outline)
}

pub fn search_page(visit: &Visit, query: &str, hits: &[Hit]) -> String {
    let mut article = format!("<h1>Search</h1><p>{} results for “{}”.</p>", hits.len(), escaped(query));
    article.extend(hits.iter().map(|hit| {
        format!("<h2>{}</h2><p>{}</p>", link(&own_link(&hit.url, visit.origin), "", hit.heading), escaped(&hit.excerpt))
    }));
    layout(visit, "", "Search", &article, "")
}
