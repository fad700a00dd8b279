//! What the operator chose. No request can change any of it.

use url::Url;

use crate::assets::Assets;
use crate::problem::{Code, Problem, Result, quoted};
use crate::world::{ChosenPrice, parse_row};

const WEBHOOK_PLACES: &str =
    "ASCII host names for https, or origins such as http://app:3000, with commas between and no path or *";
const LONGEST_TIMEOUT_SECONDS: u32 = 86_400;
pub const DEFAULT_IDLE_SECONDS: u32 = 3600;

/// Nothing unless the host is plain ASCII. Built without Unicode tables, the parser can trip an assertion on any other.
pub fn parse_url(written: &str) -> Option<Url> {
    // A caret may stand anywhere but in a host.
    Url::parse(&written.replace(|c: char| c == '%' || !c.is_ascii(), "^")).and_then(|_| Url::parse(written)).ok()
}

pub const LOOPBACK_HOSTS: [&str; 4] = ["localhost", "127.0.0.1", "[::1]", "0.0.0.0"];

#[derive(Clone, Debug)]
pub struct Settings {
    /// Whether strangers can reach this sandbox.
    pub is_public: bool,
    /// How long a world may be left alone before it is deleted.
    pub idle_millis: i64,
    /// The hosts that webhooks may reach over https, in lower case.
    pub webhook_hosts: Vec<String>,
    /// Other places that they may reach, as `scheme://host[:port]`.
    pub webhook_origins: Vec<String>,
    /// How long a consumer has to answer.
    pub webhook_timeout_seconds: u32,
    /// Where users reach this sandbox, without a slash at the end.
    pub public_url: Option<String>,
    /// The pages, besides those on loopback, that may use a local sandbox's controls. In lower case.
    pub allowed_origins: Vec<String>,
    /// What controls and MCP need as a bearer token.
    pub token: Option<String>,
    /// An exported world that every tenant starts from.
    pub seed_world: Option<String>,
    /// Without one, the name of the scenario that they start from.
    pub seed_scenario: Option<String>,
    /// The drill sets it, so that its runs meet the same habits and faults while their ids differ.
    pub chance_seed: Option<String>,
    /// The drill sets it, so that `odd_cents` fits the orders that a run will place.
    pub chosen_prices: Vec<ChosenPrice>,
    /// What all worlds of an embedded engine may take before new tenants are refused.
    pub memory_limit_mib: usize,
    /// Not a setting but a fact about the host, which only one that holds its own sockets makes true.
    pub can_drop_connections: bool,
    /// Not a setting either: the files that the host was built with.
    pub assets: Assets,
}

pub fn invalid(name: &str, value: &str, expected: &str) -> Problem {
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
    Err(invalid("WEBHOOK_ALLOWED_HOSTS", &item, WEBHOOK_PLACES))
}

fn is_webhook_origin(item: &str) -> bool {
    item.starts_with("http://") || item.strip_prefix("https://").is_some_and(|host| host.contains(':'))
}

fn webhook_origin_from(item: String, is_public: bool) -> Result<String> {
    let origin = parse_url(&item).map(|url| url.origin().ascii_serialization());
    // It must be spelled as a parser would, so that what is allowed is what the operator sees.
    let is_plain = |origin: &String| ["", ":80", ":443"].iter().any(|port| item == format!("{origin}{port}"));
    match origin.filter(|origin| is_plain(origin) && !origin.contains('*')) {
        None => Err(invalid("WEBHOOK_ALLOWED_HOSTS", &item, WEBHOOK_PLACES)),
        Some(origin) if is_public && origin.starts_with("http://") => Err(invalid(
            "WEBHOOK_ALLOWED_HOSTS",
            &item,
            "https hosts alone, since only a local sandbox posts over http",
        )),
        Some(origin) => Ok(origin),
    }
}

/// It goes into pages and shell commands, so it may hold nothing that means something there.
fn public_url_from(written: String) -> Result<String> {
    let url = parse_url(&written).filter(|url| matches!(url.scheme(), "http" | "https")).map(String::from);
    let is_plain = |url: &String| url.bytes().all(|byte| byte.is_ascii_alphanumeric() || b":/.-_~%[]".contains(&byte));
    let url = url.filter(is_plain).map(|url| url.trim_end_matches('/').into());
    url.ok_or_else(|| invalid("PUBLIC_URL", &written, "a URL such as https://tools.example/mocks, with no query"))
}

fn origin_from(item: String) -> Result<String> {
    let Some((scheme, host)) = item.split_once("://").filter(|(_, host)| !host.contains(['/', '*'])) else {
        return Err(invalid("ALLOWED_ORIGINS", &item, "origins such as https://app.example, with commas between"));
    };
    // A browser leaves the usual port out.
    Ok(format!("{scheme}://{}", host.trim_end_matches(if scheme == "https" { ":443" } else { ":80" })))
}

impl Settings {
    /// What follows the path of `PUBLIC_URL`, if `path` lies under one.
    pub fn under_public_path<'a>(&self, path: &'a str) -> Option<&'a str> {
        let (_, prefix) = self.public_url.as_deref()?.split_once("://")?.1.split_once('/')?;
        let rest =
            path.strip_prefix('/')?.strip_prefix(prefix).filter(|rest| rest.is_empty() || rest.starts_with('/'))?;
        // A prefix such as /api may also be the start of a path of our own, from which the proxy has taken it.
        let is_also_ours = ["api", "t", "mcp", "docs", "assets", "console"].contains(&prefix);
        (!is_also_ours).then_some(rest)
    }

    /// `variable` looks a setting up by name.
    pub fn read(variable: &dyn Fn(&str) -> Option<String>, assets: Assets) -> Result<Self> {
        let text = |name: &str| variable(name).map(|value| value.trim().to_string()).filter(|value| !value.is_empty());
        let is_public = match text("SANDBOX_MODE").map(|mode| mode.to_lowercase()).as_deref() {
            None | Some("public") => true,
            Some("local") => false,
            Some(other) => return Err(invalid("SANDBOX_MODE", other, "local or public")),
        };
        let number = |name: &str, default: u32| match text(name) {
            None => Ok(default),
            Some(value) => {
                let number = value.parse().ok().filter(|number| *number > 0);
                number.ok_or_else(|| invalid(name, &value, "a whole number from 1 up"))
            }
        };
        let (origins, hosts): (Vec<_>, Vec<_>) =
            items_of(text("WEBHOOK_ALLOWED_HOSTS")).into_iter().partition(|item| is_webhook_origin(item));
        let public_url = text("PUBLIC_URL").map(public_url_from).transpose()?;
        let own_origin = public_url.as_deref().and_then(parse_url).map(|url| url.origin().ascii_serialization());
        let allowed_origins = items_of(text("ALLOWED_ORIGINS")).into_iter().chain(own_origin);
        Ok(Self {
            is_public,
            public_url,
            webhook_origins: origins.into_iter().map(|it| webhook_origin_from(it, is_public)).collect::<Result<_>>()?,
            webhook_timeout_seconds: number("WEBHOOK_TIMEOUT_SECONDS", 10)?.min(LONGEST_TIMEOUT_SECONDS),
            idle_millis: i64::from(number("IDLE_SECONDS", DEFAULT_IDLE_SECONDS)?).saturating_mul(1000),
            webhook_hosts: hosts.into_iter().map(host_from).collect::<Result<_>>()?,
            allowed_origins: allowed_origins.map(origin_from).collect::<Result<_>>()?,
            token: text("SANDBOX_TOKEN"),
            seed_world: text("SEED_WORLD"),
            seed_scenario: text("SEED_SCENARIO"),
            chance_seed: text("CHANCE_SEED"),
            chosen_prices: text("CHOSEN_PRICES").map(|json| parse_row(&json)).transpose()?.unwrap_or_default(),
            memory_limit_mib: number("MEMORY_LIMIT_MB", 1024)? as usize,
            can_drop_connections: false,
            assets,
        })
    }
}
