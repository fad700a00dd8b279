//! Who may reach the controls and MCP. It is settled before any tenant is woken.

use base64::Engine;
use base64::prelude::BASE64_URL_SAFE_NO_PAD;

use crate::problem::{Code, Result, quoted};
use crate::rpc::{Head, bearer_token};
use crate::settings::{LOOPBACK_HOSTS, Settings, parse_url};
use crate::world::secrets_match;

/// Any web page can send requests to a developer's localhost.
fn check_origin(origin: &str, settings: &Settings) -> Result<()> {
    let is_loopback =
        parse_url(origin).is_some_and(|url| url.host_str().is_some_and(|host| LOOPBACK_HOSTS.contains(&host)));
    if settings.is_public || is_loopback || settings.allowed_origins.iter().any(|it| it.eq_ignore_ascii_case(origin)) {
        return Ok(());
    }
    Err(Code::Forbidden.because(format!(
        "a page from {} may not control a local sandbox; add that origin to the setting ALLOWED_ORIGINS",
        quoted(origin)
    )))
}

/// A browser can set no header on a WebSocket, but it can offer the subprotocol `bearer.<base64url>`.
fn token_in_subprotocol(head: &Head) -> Option<String> {
    let encoded = head.header("sec-websocket-protocol")?.split(',').find_map(|it| it.trim().strip_prefix("bearer."))?;
    String::from_utf8(BASE64_URL_SAFE_NO_PAD.decode(encoded).ok()?).ok()
}

pub(super) fn check(head: &Head, token_in_path: Option<&str>, settings: &Settings) -> Result<()> {
    head.header("origin").map_or(Ok(()), |origin| check_origin(origin, settings))?;
    let Some(token) = &settings.token else { return Ok(()) };
    let in_subprotocol = token_in_subprotocol(head);
    let given = [head.header("authorization").and_then(bearer_token), in_subprotocol.as_deref(), token_in_path];
    if given.into_iter().flatten().any(|given| secrets_match(given, token)) {
        return Ok(());
    }
    Err(Code::Unauthorized
        .because("this sandbox's token is missing or wrong; send its SANDBOX_TOKEN as Authorization: Bearer <token>, or give an MCP client the path /mcp/<token>/<tenant>"))
}
