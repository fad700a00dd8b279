//! What a host serves by itself, without waking a tenant.

mod docs;
pub mod html;
mod oauth;

use std::hash::{DefaultHasher, Hasher};

use crate::assets::Assets;
use crate::manual::WRITTEN_BASE_URL;
use crate::problem::Result;
use crate::rpc::{Head, JSON, Reply};
use crate::tenant::unknown_method;

const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; \
    form-action 'self'; base-uri 'none'; frame-ancestors 'none'";

pub struct Visit<'a> {
    pub head: &'a Head,
    pub assets: &'a Assets,
    pub origin: &'a str,
    /// The origin with the URL's tenant prefix, if it has one.
    pub base_url: &'a str,
    /// A relative URL, with its last slash, from this page to the sandbox's root.
    pub root: &'a str,
    pub path: &'a str,
    pub query: &'a str,
}

/// An asset that is served as it is.
fn file(visit: &Visit, name: &str) -> Option<Reply> {
    let content_type = match name.rsplit('.').next() {
        Some("js") => "text/javascript; charset=utf-8",
        Some("css") => "text/css; charset=utf-8",
        Some("svg") => "image/svg+xml",
        _ => html::HTML,
    };
    Some(Reply::ok(content_type, visit.assets.find(name)?))
}

fn find(visit: &Visit) -> Result<Reply> {
    let found = match visit.path {
        "/health" => Some(Reply::ok(JSON, concat!(r#"{"ok":true,"version":""#, env!("CARGO_PKG_VERSION"), r#""}"#))),
        "/openapi.json" => {
            Some(Reply::ok(JSON, visit.assets.text("openapi.json")?.replace(WRITTEN_BASE_URL, visit.base_url)))
        }
        "/console" | "/console/" => {
            Some(Reply::ok(html::HTML, html::from_root(&visit.assets.text("assets/console.html")?, visit.root)))
        }
        "/favicon.ico" => file(visit, "assets/icon.svg"),
        path if path.starts_with("/assets/") => file(visit, path.trim_start_matches('/')),
        _ => docs::find(visit)?,
    };
    found.ok_or_else(|| unknown_method(visit.path))
}

/// SHA-256 of the largest pages would take most of the CPU time that Cloudflare's free plan allows.
fn entity_tag(body: &str) -> String {
    let mut hasher = DefaultHasher::new();
    hasher.write(body.as_bytes());
    format!("\"{:016x}\"", hasher.finish())
}

pub fn serve(visit: &Visit) -> Result<Reply> {
    if let Some(refusal) = oauth::find(visit.path) {
        return Ok(refusal);
    }
    let mut reply = find(visit)?;
    if !matches!(&*visit.head.verb, "GET" | "HEAD") {
        return Ok(Reply::wrong_verb(&visit.head.verb, "GET, HEAD"));
    }
    if reply.header("content-type") == Some(html::HTML) {
        reply = reply.with("content-security-policy", POLICY).with("referrer-policy", "no-referrer");
    }
    let tag = entity_tag(&reply.body);
    // A proxy that compresses makes the tag weak, which the match must allow for.
    if reply.status == 200 && visit.head.header("if-none-match").is_some_and(|tags| tags == "*" || tags.contains(&tag))
    {
        reply = Reply { status: 304, body: "".into(), ..reply };
    }
    Ok(reply.with("etag", tag).with("cache-control", "no-cache").with("x-content-type-options", "nosniff"))
}
