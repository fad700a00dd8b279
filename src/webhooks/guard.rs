//! Decides where a delivery may go. It is asked at every send, since a URL can also arrive in an import.

use crate::settings::{LOOPBACK_HOSTS, Settings, parse_url};

pub const SINK_PATH: &str = "/__webhooks/sink";

pub const USE_LISTEN: &str = "a public sandbox can't reach your machine, so events are recorded but not sent; \
    forward them with: rails-sandbox listen --forward-to <your URL>";

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Target {
    /// The reference consumer, reached without the network.
    Sink,
    /// The URL as it was parsed and judged.
    Network(String),
    /// Loopback, as seen from a public sandbox.
    Withheld,
}

fn is_sink(path: &str) -> bool {
    let prefix = path.strip_suffix(SINK_PATH);
    prefix.is_some_and(|prefix| prefix.is_empty() || prefix.strip_prefix("/t/").is_some_and(|name| !name.contains('/')))
}

/// Parsers turn `127.1` and `0x7f000001` into `127.0.0.1`, and not all of them alike.
fn is_spelled_plainly(written: &str, scheme: &str, host: &str) -> bool {
    let written = written.to_ascii_lowercase();
    let Some(rest) = written.strip_prefix(&format!("{scheme}://{host}")) else { return false };
    let port = rest.split(['/', '?', '#']).next().unwrap_or_default();
    port.is_empty() || port.strip_prefix(':').is_some_and(|digits| digits.bytes().all(|byte| byte.is_ascii_digit()))
}

/// The error says what is wrong with the URL, without repeating it.
pub fn judge(written: &str, settings: &Settings) -> Result<Target, &'static str> {
    if is_sink(written) {
        return Ok(Target::Sink);
    }
    let url = parse_url(written).filter(|url| matches!(url.scheme(), "http" | "https"));
    let url = url.ok_or(
        "url is not an http or https URL with an ASCII host; write one such as http://localhost:3000/webhooks",
    )?;
    if !url.username().is_empty() || url.password().is_some() {
        return Err("url holds a user name or password; remove what stands before the @");
    }
    if is_sink(settings.under_public_path(url.path()).unwrap_or(url.path())) {
        return Ok(Target::Sink);
    }
    let host = url.host_str().unwrap_or_default();
    let is_loopback = LOOPBACK_HOSTS.contains(&host);
    let is_allowed = (url.scheme() == "https" && settings.webhook_hosts.iter().any(|allowed| allowed == host))
        || settings.webhook_origins.contains(&url.origin().ascii_serialization());
    if !(is_loopback || is_allowed) || !is_spelled_plainly(written, url.scheme(), host) {
        return Err("the host of url is not allowed; write localhost, 127.0.0.1, [::1] or 0.0.0.0, or add it to the \
                    setting WEBHOOK_ALLOWED_HOSTS: a host name for https, or locally an origin such as http://app:3000");
    }
    Ok(if is_allowed || !settings.is_public { Target::Network(url.into()) } else { Target::Withheld })
}
