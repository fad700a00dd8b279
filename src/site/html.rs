//! The HTML that depends on a request. The manual's own pages are made by the build: `scripts/lib/manual.mjs`.

use super::Visit;
use crate::manual::WRITTEN_BASE_URL;
use crate::manual::excerpt::{REFERENCE, page_name};
use crate::manual::search::Hit;
use crate::problem::Result;

pub const HTML: &str = "text/html; charset=utf-8";

pub fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

fn link(href: &str, text: &str) -> String {
    format!(r#"<a href="{}">{}</a>"#, escaped(href), escaped(text))
}

/// Makes the links to the sandbox's root relative, so that the page works under a proxy's prefix too.
///
/// Text can't hold what this looks for, since its quotes are escaped.
pub fn from_root(page: &str, root: &str) -> String {
    let root = escaped(root);
    let mut relative = String::with_capacity(page.len());
    for piece in page.split_inclusive("=\"/") {
        let is_link = |start: &&str| [" href=\"", " src=\"", " action=\""].iter().any(|name| start.ends_with(name));
        relative.extend(piece.strip_suffix('/').filter(is_link).map_or([piece, ""], |start| [start, &root]));
    }
    relative
}

/// Puts an article into the manual's layout, with `query` in the search box.
fn in_layout(visit: &Visit, title: &str, article: &str, query: &str) -> Result<String> {
    let layout = visit.assets.text("docs/layout.html")?.replace("{title}", title).replace("{article}", article);
    // The box comes before the article. It is filled last, so that a query which looks like a blank stays text.
    Ok(from_root(&layout.replacen("{query}", &escaped(query), 1), visit.root))
}

/// Joins the sections with these headings, which the build has made one by one. The first is the page's own.
pub fn reference_page(visit: &Visit, name: &str, headings: &[&str]) -> Result<String> {
    let section = |heading: &&str| visit.assets.text(&format!("docs/{REFERENCE}/{}.html", page_name(heading)));
    let article = headings.iter().map(section).collect::<Result<String>>()?;
    let article = article.replacen("<h2", "<h1", 1).replacen("</h2>", "</h1>", 1);
    let own_link = format!(r#"href="/docs/{REFERENCE}/{name}""#);
    let page = visit.assets.text(&format!("docs/{REFERENCE}/layout.html"))?;
    let page = page.replace(&own_link, &format!(r#"{own_link} aria-current="page""#)).replace("{name}", name);
    let page = page.replace("{title}", headings.first().unwrap_or(&name)).replace("{article}", &article);
    Ok(from_root(&page.replace(WRITTEN_BASE_URL, visit.origin), visit.root))
}

pub fn missing_page(visit: &Visit, meant: &str) -> Result<String> {
    let heading = r##"<h1 id="no-such-page"><a href="#no-such-page">No such page</a></h1>"##;
    let article = format!("{heading}\n<p>Did you mean {}?</p>\n", link(&format!("/docs/{meant}"), meant));
    in_layout(visit, "No such page", &article, "")
}

/// `has_more` says that there are other hits, which fit less well.
pub fn search_page(visit: &Visit, query: &str, hits: &[Hit], has_more: bool) -> Result<String> {
    let asked = format!("“{}”", escaped(query));
    let count = match hits.len() {
        _ if query.trim().is_empty() => "Type a question, a method's name or an error code into the box.".into(),
        0 => format!("No results for {asked}. Try other words, or {}.", link("/docs#where-to-go", "the overview")),
        1 => format!("1 result for {asked}."),
        count if has_more => format!("The best {count} results for {asked}."),
        count => format!("{count} results for {asked}."),
    };
    let mut article = format!("<h1>Search</h1><p>{count}</p>");
    article.extend(hits.iter().map(|hit| {
        let heading = link(hit.url.strip_prefix(visit.origin).unwrap_or(&hit.url), &hit.heading);
        let (page, excerpt) = (escaped(&hit.page_title), escaped(&hit.excerpt));
        format!(r#"<section class="hit"><small>{page}</small><h2>{heading}</h2><p>{excerpt}</p></section>"#)
    }));
    in_layout(visit, "Search", &article, query)
}
