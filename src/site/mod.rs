//! What a host serves by itself, without waking a tenant.

mod docs;
pub mod html;
mod oauth;

use crate::manual;
use crate::problem::Result;
use crate::rpc::{Head, JSON, Reply};
use crate::tenant::unknown_method;
use crate::world::derived_id;

const OPENAPI: &str = include_str!("../../openapi.json");
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; \
    form-action 'self'; base-uri 'none'; frame-ancestors 'none'";

/// The scripts, styles and pages that esbuild made, by file name.
pub type Assets<'a> = &'a dyn Fn(&str) -> Option<String>;

pub struct Visit<'a> {
    pub head: &'a Head,
    pub origin: &'a str,
    /// The origin with the URL's tenant prefix, if it has one.
    pub base_url: &'a str,
    /// A relative URL, with its last slash, from this page to the sandbox's root.
    pub root: &'a str,
    pub path: &'a str,
    pub query: &'a str,
}

fn file(name: &str, text: &str) -> Reply {
    let content_type = match name.rsplit('.').next() {
        Some("js") => "text/javascript; charset=utf-8",
        Some("css") => "text/css; charset=utf-8",
        Some("svg") => "image/svg+xml",
        _ => html::HTML,
    };
    Reply::ok(content_type, text.to_string())
}

fn find(visit: &Visit, assets: Assets) -> Result<Reply> {
    let asset = |name: &str| assets(name).map(|text| file(name, &text));
    let found = match visit.path {
        "/health" => Some(Reply::ok(JSON, concat!(r#"{"ok":true,"version":""#, env!("CARGO_PKG_VERSION"), r#""}"#))),
        "/openapi.json" => Some(Reply::ok(JSON, OPENAPI.replace(manual::WRITTEN_BASE_URL, visit.base_url))),
        "/console" | "/console/" => {
            assets("console.html").map(|page| file("console.html", &html::from_root(&page, visit.root)))
        }
        "/favicon.ico" => asset("icon.svg"),
        path => path.strip_prefix("/assets/").and_then(asset).or_else(|| docs::find(visit)),
    };
    found.ok_or_else(|| unknown_method(visit.path))
}

pub fn serve(visit: &Visit, assets: Assets) -> Result<Reply> {
    if let Some(refusal) = oauth::find(visit.path) {
        return Ok(refusal);
    }
    let mut reply = find(visit, assets)?;
    if !matches!(&*visit.head.verb, "GET" | "HEAD") {
        return Ok(Reply::wrong_verb(&visit.head.verb, "GET, HEAD"));
    }
    if reply.header("content-type") == Some(html::HTML) {
        reply = reply.with("content-security-policy", POLICY).with("referrer-policy", "no-referrer");
    }
    let tag = format!("\"{}\"", derived_id(&[reply.body.as_bytes()]).hex());
    // A proxy that compresses makes the tag weak, which the match must allow for.
    if reply.status == 200 && visit.head.header("if-none-match").is_some_and(|tags| tags == "*" || tags.contains(&tag))
    {
        reply = Reply { status: 304, body: "".into(), ..reply };
    }
    Ok(reply.with("etag", tag).with("cache-control", "no-cache").with("x-content-type-options", "nosniff"))
}
