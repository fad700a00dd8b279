//! The manual's routes.

use serde_json::json;
use url::form_urlencoded;

use super::{Visit, file, html};
use crate::manual::WRITTEN_BASE_URL;
use crate::manual::excerpt::{self, REFERENCE};
use crate::manual::pages::{Manual, Page};
use crate::manual::search::search;
use crate::problem::{Result, nearest};
use crate::rpc::{JSON, Reply};

const MOST_HITS: usize = 8;
const MARKDOWN: &str = "text/markdown; charset=utf-8";
const TEXT: &str = "text/plain; charset=utf-8";

/// Whether the visitor names this type, and likes it at least as well as HTML.
fn prefers(visit: &Visit, wanted: &str) -> bool {
    let quality = |media_type: &str| -> Option<f32> {
        let mut ranges = visit.head.header("accept")?.split(',').map(|range| range.split(';').map(str::trim));
        let mut parameters =
            ranges.find_map(|mut range| range.next()?.eq_ignore_ascii_case(media_type).then_some(range))?;
        Some(parameters.find_map(|it| it.strip_prefix("q=")?.parse().ok()).unwrap_or(1.0))
    };
    quality(wanted) > Some(0.0) && quality(wanted) >= quality("text/html")
}

fn llms_txt(manual: &Manual, origin: &str) -> String {
    let summary = manual.pages().next().as_ref().map(Page::summary).unwrap_or_default();
    let mut text =
        format!("# Rails Sandbox\n\n> {summary}\n\nMCP server: {origin}/mcp/<any tenant name>\n\n## Docs\n\n");
    text.extend(
        manual.pages().map(|it| format!("- [{}]({origin}/docs/{}.md): {}\n", it.title(), it.name, it.summary())),
    );
    text + &format!(
        "\n## Optional\n\n- [All pages in one file]({origin}/llms-full.txt)\n- [OpenAPI]({origin}/openapi.json)\n\
         - [One method]({origin}/docs/{REFERENCE}/repairer.jobs.insert.md): any method's name goes in its place\n"
    )
}

fn llms_full_txt(manual: &Manual, origin: &str) -> String {
    manual.pages().map(|page| manual.markdown(&page, origin)).collect::<Vec<_>>().join("\n")
}

fn search_results(visit: &Visit, manual: &Manual) -> Result<Reply> {
    let query = form_urlencoded::parse(visit.query.as_bytes()).find(|(name, _)| name == "q").unwrap_or_default().1;
    let mut hits = search(manual, &query, visit.origin, MOST_HITS + 1);
    let has_more = hits.len() > MOST_HITS;
    hits.truncate(MOST_HITS);
    if prefers(visit, JSON) {
        return Ok(Reply::ok(JSON, json!({ "items": hits }).to_string()));
    }
    Ok(Reply::ok(html::HTML, html::search_page(visit, &query, &hits, has_more)?))
}

fn missing_page(visit: &Visit, meant: &str, as_markdown: bool) -> Result<Reply> {
    let reply = if as_markdown {
        Reply::ok(MARKDOWN, format!("# No such page\n\nDid you mean [{meant}]({}/docs/{meant}.md)?\n", visit.origin))
    } else {
        Reply::ok(html::HTML, html::missing_page(visit, meant)?)
    };
    Ok(Reply { status: 404, ..reply }.with_hint("the manual has no such page; /llms.txt lists them"))
}

/// A method's or a type's own page.
fn reference_page(visit: &Visit, manual: &Manual, name: &str, as_markdown: bool) -> Result<Reply> {
    let reference = visit.assets.text(&format!("docs/{REFERENCE}.md"))?;
    let Some(sections) = excerpt::sections_of_page(&reference, name) else {
        let names: Vec<_> = excerpt::sections(&reference).map(excerpt::heading_of).map(excerpt::page_name).collect();
        let meant = nearest(name, names.iter().map(String::as_str)).unwrap_or_default();
        return missing_page(visit, &format!("{REFERENCE}/{meant}"), as_markdown);
    };
    if as_markdown {
        return Ok(Reply::ok(MARKDOWN, excerpt::markdown(manual, name, visit.origin).unwrap_or_default()));
    }
    let headings: Vec<_> = sections.into_iter().map(excerpt::heading_of).collect();
    Ok(Reply::ok(html::HTML, html::reference_page(visit, name, &headings)?))
}

fn page(visit: &Visit, manual: &Manual, file_name: &str) -> Result<Reply> {
    let name = file_name.strip_suffix(".md").unwrap_or(file_name);
    let as_markdown = name != file_name || prefers(visit, "text/markdown");
    if let Some(name) = name.strip_prefix(REFERENCE).and_then(|rest| rest.strip_prefix('/')) {
        return reference_page(visit, manual, name, as_markdown);
    }
    if !as_markdown && manual.names().any(|known| known == name) {
        let built = visit.assets.text(&format!("docs/{name}.html"))?;
        return Ok(Reply::ok(html::HTML, html::from_root(&built.replace(WRITTEN_BASE_URL, visit.origin), visit.root)));
    }
    match manual.page(name) {
        Some(page) => Ok(Reply::ok(MARKDOWN, manual.markdown(&page, visit.origin))),
        None => missing_page(visit, nearest(name, manual.names()).unwrap_or_default(), as_markdown),
    }
}

pub fn find(visit: &Visit) -> Result<Option<Reply>> {
    let manual = &Manual::open(visit.assets)?;
    let reply = match visit.path.trim_end_matches('/') {
        "/llms.txt" => return Ok(Some(Reply::ok(TEXT, llms_txt(manual, visit.origin)))),
        "/llms-full.txt" => return Ok(Some(Reply::ok(TEXT, llms_full_txt(manual, visit.origin)))),
        "" | "/docs" => page(visit, manual, "index")?,
        "/docs/search" => search_results(visit, manual)?,
        path => {
            let Some(name) = path.strip_prefix("/docs/") else { return Ok(None) };
            let image = name.starts_with("images/").then(|| file(visit, &format!("docs/{name}"))).flatten();
            image.map_or_else(|| page(visit, manual, name), Ok)?
        }
    };
    Ok(Some(reply.with("vary", "Accept")))
}
