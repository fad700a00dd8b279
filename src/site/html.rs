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

/// Puts an article into the manual's layout.
fn in_layout(visit: &Visit, title: &str, article: &str) -> Result<String> {
    let layout = visit.assets.text("docs/layout.html")?;
    Ok(from_root(&layout.replace("{title}", title).replace("{article}", article), visit.root))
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
    in_layout(visit, "No such page", &article)
}

pub fn search_page(visit: &Visit, query: &str, hits: &[Hit]) -> Result<String> {
    let mut article = format!("<h1>Search</h1><p>{} results for “{}”.</p>", hits.len(), escaped(query));
    article.extend(hits.iter().map(|hit| {
        let path = hit.url.strip_prefix(visit.origin).unwrap_or(&hit.url);
        format!("<h2>{}</h2><p>{}</p>", link(path, &hit.heading), escaped(&hit.excerpt))
    }));
    in_layout(visit, "Search", &article)
}
