//! The manual's routes.

use serde_json::json;
use url::form_urlencoded;

use super::{Visit, file, html};
use crate::manual::pages::{self, Page};
use crate::manual::search::search;
use crate::problem::nearest;
use crate::rpc::{JSON, Reply};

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

fn llms_txt(origin: &str) -> String {
    let summary = pages::ALL.first().map(Page::summary).unwrap_or_default();
    let mut text =
        format!("# Rails Sandbox\n\n> {summary}\n\nMCP server: {origin}/mcp/<any tenant name>\n\n## Docs\n\n");
    text.extend(
        pages::ALL.iter().map(|it| format!("- [{}]({origin}/docs/{}.md): {}\n", it.title(), it.name, it.summary())),
    );
    text + &format!(
        "\n## Optional\n\n- [All pages in one file]({origin}/llms-full.txt)\n- [OpenAPI]({origin}/openapi.json)\n"
    )
}

fn search_results(visit: &Visit) -> Reply {
    let query = form_urlencoded::parse(visit.query.as_bytes()).find(|(name, _)| name == "q").unwrap_or_default().1;
    let hits = search(&query, visit.origin, 8);
    if prefers(visit, JSON) {
        return Reply::ok(JSON, json!({ "items": hits }).to_string());
    }
    Reply::ok(html::HTML, html::search_page(visit, &query, &hits))
}

fn page(visit: &Visit, file_name: &str) -> Reply {
    let name = file_name.strip_suffix(".md").unwrap_or(file_name);
    let as_markdown = name != file_name || prefers(visit, "text/markdown");
    let (status, markdown) = pages::named(name).map_or_else(
        || {
            let meant = nearest(name, pages::ALL.iter().map(|page| page.name)).unwrap_or_default();
            (404, format!("# No such page\n\nDid you mean [{meant}]({}/docs/{meant}.md)?\n", visit.origin))
        },
        |page| (200, page.markdown(visit.origin)),
    );
    let reply = if as_markdown {
        Reply::ok(MARKDOWN, markdown)
    } else {
        Reply::ok(html::HTML, html::page(visit, name, &markdown))
    };
    let reply = Reply { status, ..reply };
    if status == 200 { reply } else { reply.with_hint("the manual has no such page; /llms.txt lists them") }
}

pub fn find(visit: &Visit) -> Option<Reply> {
    let all_pages = || pages::ALL.iter().map(|page| page.markdown(visit.origin)).collect::<Vec<_>>().join("\n");
    let reply = match visit.path.trim_end_matches('/') {
        "/llms.txt" => return Some(Reply::ok(TEXT, llms_txt(visit.origin))),
        "/llms-full.txt" => return Some(Reply::ok(TEXT, all_pages())),
        "" | "/docs" => page(visit, "index"),
        "/docs/search" => search_results(visit),
        path => {
            let name = path.strip_prefix("/docs/")?;
            let image = pages::IMAGES.iter().find(|(known, _)| name.strip_prefix("images/") == Some(known));
            image.map_or_else(|| page(visit, name), |(name, text)| file(name, text))
        }
    };
    Some(reply.with("vary", "Accept"))
}
