//! What a request's URL and tenant header point at.

use percent_encoding::percent_decode_str;

use crate::consent;
use crate::problem::{Code, Result, quoted};
use crate::rpc::{Effect, Head, TenantName};
use crate::settings::Settings;
use crate::tenant::method_at;
use crate::webhooks::guard::SINK_PATH;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Route {
    Site,
    Method,
    Sink,
    Watch,
    Consent,
    Mcp,
}

#[derive(Clone, Debug)]
pub struct Address<'a> {
    origin: &'a str,
    public_url: Option<&'a str>,
    /// As it was asked for, and without the path of `PUBLIC_URL`.
    whole_path: &'a str,
    own_path: &'a str,
    /// Whether the URL itself names the tenant with `/t/<name>`.
    prefixed: bool,
    pub tenant: TenantName,
    /// From `/mcp/<token>/<tenant>`.
    pub token: Option<String>,
    pub route: Route,
    /// After any tenant prefix.
    pub path: &'a str,
    pub query: &'a str,
}

/// Splits before the first slash.
fn first_segment(text: &str) -> (&str, &str) {
    text.find('/').and_then(|slash| text.split_at_checked(slash)).unwrap_or((text, "/"))
}

/// Every request comes this way, and a search for the whole of `://` takes long to set up.
fn after_scheme(url: &str) -> &str {
    url.split_once(':').and_then(|(_, rest)| rest.strip_prefix("//")).unwrap_or(url)
}

fn agree(first: TenantName, second: TenantName) -> Result<TenantName> {
    if first.is_base() || second.is_base() || first == second {
        return Ok(if first.is_base() { second } else { first });
    }
    let (first, second) = (quoted(first.as_str()), quoted(second.as_str()));
    Err(Code::BadRequest.because(format!("the request names two tenants, {first} and {second}; name only one")))
}

impl<'a> Address<'a> {
    pub fn of(head: &'a Head, settings: &'a Settings) -> Result<Self> {
        let (url, query) = head.url.split_once('?').unwrap_or((&head.url, ""));
        let (_, whole_path) = first_segment(after_scheme(url));
        let origin = url.strip_suffix(whole_path).unwrap_or(url);
        // Some proxies take their prefix off, and some leave it on.
        let own_path = settings.under_public_path(whole_path).unwrap_or(whole_path);
        let path = if own_path.is_empty() { "/" } else { own_path };
        let (segment, path) = path.strip_prefix("/t/").map_or(("", path), first_segment);
        let in_header = TenantName::from_header(head.header("x-partifact-tenant").unwrap_or_default())?;
        let mut tenant = agree(TenantName::from_path_segment(segment)?, in_header)?;
        let mut token = None;
        let route = match path {
            _ if path == "/mcp" || path.starts_with("/mcp/") => {
                let mut segments = path.trim_end_matches('/').trim_start_matches('/').split('/');
                segments.next();
                tenant = agree(TenantName::from_path_segment(segments.next_back().unwrap_or_default())?, tenant)?;
                token = segments.next_back().map(|token| percent_decode_str(token).decode_utf8_lossy().into());
                if segments.next().is_some() {
                    return Err(Code::BadRequest
                        .because("the path has too many parts; percent-encode the token and the tenant"));
                }
                Route::Mcp
            }
            SINK_PATH => Route::Sink,
            "/__sandbox/watch" => Route::Watch,
            _ if path.trim_end_matches('/') == consent::PATH => Route::Consent,
            _ if path.starts_with("/api/") || path.starts_with("/__") => Route::Method,
            _ => Route::Site,
        };
        let public_url = settings.public_url.as_deref();
        Ok(Self {
            origin,
            public_url,
            whole_path,
            own_path,
            prefixed: !segment.is_empty(),
            tenant,
            token,
            route,
            path,
            query,
        })
    }

    /// Whether it is the sandbox's own rather than the API's or a page.
    pub fn is_control(&self) -> bool {
        self.route == Route::Mcp || self.path.starts_with("/__")
    }

    /// True if the request must not reset the idle timer.
    pub fn only_watches(&self, head: &Head) -> bool {
        match self.route {
            Route::Watch => true,
            Route::Sink => head.is_observer() && head.verb == "GET",
            Route::Method => head.is_observer() && method_at(self.path).is_ok_and(|it| it.effect == Effect::Reads),
            Route::Consent | Route::Mcp | Route::Site => false,
        }
    }

    /// A relative URL from this page to the sandbox's root, which holds under any prefix that a proxy adds.
    pub fn way_to_root(&self) -> String {
        match self.own_path.matches('/').count() {
            0 => format!("./{}/", self.whole_path.rsplit('/').next().unwrap_or_default()),
            1 => "./".into(),
            slashes => "../".repeat(slashes.saturating_sub(1)),
        }
    }

    /// `PUBLIC_URL`, or else the scheme and host that were asked. They go into pages and commands, so a strange one is not repeated.
    pub fn origin(&self) -> &'a str {
        let is_plain = self.origin.bytes().all(|byte| byte.is_ascii_alphanumeric() || b":/.-_[]".contains(&byte));
        self.public_url.unwrap_or(if is_plain { self.origin } else { crate::manual::WRITTEN_BASE_URL })
    }

    pub fn base_url(&self) -> String {
        if self.prefixed { format!("{}/t/{}", self.origin(), self.tenant.path_segment()) } else { self.origin().into() }
    }
}
