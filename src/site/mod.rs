//! What the Worker serves by itself, without waking a tenant.

use crate::manual;
use crate::rpc::{Head, JSON, Reply};
use crate::tenant::unknown_method;

const OPENAPI: &str = include_str!("../../openapi.json");

pub fn serve(head: &Head, base_url: &str, path: &str) -> Reply {
    let reply = match path {
        "/health" => Reply::ok(JSON, concat!(r#"{"ok":true,"version":""#, env!("CARGO_PKG_VERSION"), r#""}"#)),
        "/openapi.json" => Reply::ok(JSON, OPENAPI.replace(manual::WRITTEN_BASE_URL, base_url)),
        _ => return Reply::refusal(&unknown_method(path)),
    };
    if matches!(head.verb(), "GET" | "HEAD") { reply } else { Reply::wrong_verb(head.verb(), "GET, HEAD") }
}
