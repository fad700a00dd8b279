//! What became of a post.

use super::Attempt;
use crate::world::Time;

/// A host's report of a post.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum PostResult {
    Answered(u16),
    TimedOut,
    /// With the runtime's error code or message.
    Failed(String),
    /// The host was at a limit of its own, so the consumer never had its chance.
    NotSent,
}

const REFUSED: &str = "the connection was refused; check that the consumer is listening at that URL";
const RESET: &str = "the connection was reset before an answer; check whether the consumer crashes on this event";
const NO_SUCH_NAME: &str = "the host name was not found; check its spelling, and that the sandbox can resolve it";
const NO_TLS: &str = "the TLS handshake failed; check whether the consumer speaks http and not https";
const UNREACHABLE: &str = "the host could not be reached; check the address, and any firewall on the way";

/// Parts of Node's error codes and of the Workers runtime's messages, and what each means.
const CAUSES: [(&[&str], &str); 7] = [
    (&["econnrefused", "connection refused"], REFUSED),
    (&["econnreset", "epipe", "und_err_socket"], RESET),
    (&["enotfound", "eai_", "dns lookup"], NO_SUCH_NAME),
    (
        &["cert", "unable_to_verify", "invalid_ca"],
        "the consumer's certificate was not accepted; check its name and dates, and give the package its issuer in \
         NODE_EXTRA_CA_CERTS",
    ),
    (&["eproto", "err_ssl", "err_tls"], NO_TLS),
    (&["hpe_"], "the answer was not HTTP; check the port, and whether the consumer speaks https"),
    (&["etimedout", "unreach"], UNREACHABLE),
];

/// Nothing if the status is the consumer's own verdict. A deployed Worker's `fetch` doesn't throw when it can't reach
/// a consumer, but answers with a status of Cloudflare's. So does a tunnel in front of one.
fn explain_status(status: u16) -> Option<String> {
    let cause = match status {
        301..=303 | 307 | 308 => {
            return Some("the answer was a redirect, which is not followed; subscribe the URL that it leads to".into());
        }
        520 => RESET,
        521 => REFUSED,
        522 | 523 => UNREACHABLE,
        524 => "no answer came in time; answer first, and do slow work afterwards",
        525 => NO_TLS,
        526 => {
            "the consumer's certificate was not accepted; check its name and dates, and that a public authority issued it"
        }
        530 => "the host name was not found, or its tunnel is down; check its spelling and its DNS record",
        _ => return None,
    };
    Some(format!("by this status Cloudflare says that {cause}"))
}

fn explain(failure: &str) -> String {
    let lower = failure.to_lowercase();
    let known = CAUSES.iter().find(|(signs, _)| signs.iter().any(|sign| lower.contains(sign)));
    let cause = known.map_or("the connection failed; check that the consumer is listening at that URL", |(_, it)| it);
    // A code is safe to repeat. A message could hold anything.
    let is_code = failure.len() < 60 && failure.bytes().all(|byte| byte.is_ascii_uppercase() || byte == b'_');
    if known.is_some() && is_code { format!("{cause} ({failure})") } else { cause.into() }
}

impl PostResult {
    /// Nothing if no attempt was made.
    pub fn attempt(self, at: Time, now: Time, timeout_seconds: u32) -> Option<Attempt> {
        let attempt = match self {
            Self::Answered(status) => Attempt { error: explain_status(status), ..Attempt::answered(at, status) },
            Self::TimedOut => {
                let unit = if timeout_seconds == 1 { "second" } else { "seconds" };
                Attempt::unanswered(at, format!("no answer within {timeout_seconds} {unit}"))
            }
            Self::Failed(failure) => Attempt::unanswered(at, explain(&failure)),
            Self::NotSent => return None,
        };
        Some(Attempt { duration_ms: now.millis_since(at).try_into().unwrap_or_default(), ..attempt })
    }
}
