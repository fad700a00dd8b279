//! After a 401, an MCP client looks for an OAuth server and tries to register. What it shows its user is the last
//! error that it got, so each step of that search is told what to do instead.

use serde_json::json;

use crate::rpc::{JSON, Reply};

const ADVICE: &str = "this sandbox has no OAuth; send its SANDBOX_TOKEN as Authorization: Bearer <token>, or connect \
    to /mcp/<token>/<tenant>";

pub fn find(path: &str) -> Option<Reply> {
    let is_discovery = ["/.well-known/oauth-", "/.well-known/openid-configuration"].iter().any(|it| path.contains(it));
    (is_discovery || ["/register", "/authorize", "/token"].contains(&path)).then(|| {
        let body = json!({ "type": "unknown_method", "message": ADVICE, "error": "access_denied", "error_description": ADVICE });
        Reply { status: 404, ..Reply::ok(JSON, body.to_string()) }.with_hint(ADVICE)
    })
}
