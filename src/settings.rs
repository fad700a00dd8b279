//! What the operator chose. No request can change any of it.

use crate::problem::{Code, Problem, Result, quoted};

#[derive(Clone, Debug)]
pub struct Settings {
    /// Whether strangers can reach this sandbox.
    pub is_public: bool,
    /// How long a world may be left alone before it is deleted.
    pub idle_millis: i64,
    /// The hosts that webhooks may reach over https, in lower case.
    pub webhook_hosts: Vec<String>,
    /// The pages, besides those on loopback, that may use a local sandbox's controls. In lower case.
    pub allowed_origins: Vec<String>,
    /// What controls and MCP need as a bearer token.
    pub token: Option<String>,
    /// An exported world that every tenant starts from.
    pub seed_world: Option<String>,
}

fn invalid(name: &str, value: &str, expected: &str) -> Problem {
    Code::Internal.because(format!("the setting {name} is {}; set it to {expected}", quoted(value)))
}

/// A list may be written with commas, with spaces or as a JSON array.
fn items_of(list: Option<String>) -> Vec<String> {
    let list = list.unwrap_or_default().to_lowercase();
    let list = list.strip_prefix('[').and_then(|inner| inner.strip_suffix(']')).unwrap_or(&list);
    let items = list.split(|c: char| c.is_whitespace() || ",;\"'".contains(c));
    items.map(|item| item.trim_end_matches('/').to_string()).filter(|item| !item.is_empty()).collect()
}

fn host_from(item: String) -> Result<String> {
    let host = item.strip_prefix("https://").unwrap_or(&item);
    if host.bytes().all(|byte| byte.is_ascii_alphanumeric() || b".-_".contains(&byte)) {
        return Ok(host.into());
    }
    Err(invalid("WEBHOOK_ALLOWED_HOSTS", &item, "ASCII host names with commas between, and no port, path or *"))
}

fn origin_from(item: String) -> Result<String> {
    let Some((scheme, host)) = item.split_once("://").filter(|(_, host)| !host.contains(['/', '*'])) else {
        return Err(invalid("ALLOWED_ORIGINS", &item, "origins such as https://app.example, with commas between"));
    };
    // A browser leaves the usual port out.
    Ok(format!("{scheme}://{}", host.trim_end_matches(if scheme == "https" { ":443" } else { ":80" })))
}

impl Settings {
    /// `variable` looks a setting up by name.
    pub fn read(variable: &dyn Fn(&str) -> Option<String>) -> Result<Self> {
        let text = |name: &str| variable(name).map(|value| value.trim().to_string()).filter(|value| !value.is_empty());
        let is_public = match text("SANDBOX_MODE").map(|mode| mode.to_lowercase()).as_deref() {
            None | Some("public") => true,
            Some("local") => false,
            Some(other) => return Err(invalid("SANDBOX_MODE", other, "local or public")),
        };
        let idle = text("IDLE_SECONDS").unwrap_or_else(|| "3600".into());
        let idle_seconds = idle.parse::<u32>().ok().filter(|seconds| *seconds > 0);
        let idle_seconds = idle_seconds.ok_or_else(|| invalid("IDLE_SECONDS", &idle, "a whole number from 1 up"))?;
        Ok(Self {
            is_public,
            idle_millis: i64::from(idle_seconds).saturating_mul(1000),
            webhook_hosts: items_of(text("WEBHOOK_ALLOWED_HOSTS")).into_iter().map(host_from).collect::<Result<_>>()?,
            allowed_origins: items_of(text("ALLOWED_ORIGINS")).into_iter().map(origin_from).collect::<Result<_>>()?,
            token: text("SANDBOX_TOKEN"),
            seed_world: text("SEED_WORLD"),
        })
    }
}
