//! The two hosts. Only they read a clock, wait and move bytes; they decide nothing.

#[cfg(feature = "cloudflare")]
pub mod cloudflare;
#[cfg(feature = "embedded")]
mod embedded;

use std::cell::Cell;

use serde_json::json;

use crate::assets::Assets;
use crate::problem::{Problem, Result};
use crate::rpc::Reply;
use crate::world::{Id, Random, Time};

/// From one generator for the instance, which the system's randomness keys once.
fn random_id() -> Result<Id> {
    thread_local!(static ENTROPY: Cell<Option<Random>> = const { Cell::new(None) });
    let keyed = || {
        let mut key = [0; 16];
        getrandom::fill(&mut key).map_err(Problem::internal)?;
        Ok::<_, Problem>(Random::new(format!("{:x}", u128::from_le_bytes(key))))
    };
    let mut entropy = ENTROPY.take().map_or_else(keyed, Ok)?;
    let id = entropy.id();
    ENTROPY.set(Some(entropy));
    Ok(id)
}

fn new_entropy() -> Result<Random> {
    Ok(Random::new(random_id()?.hex()))
}

/// An asset crosses as bytes, since wasm-bindgen copies a string one character at a time.
fn assets_from(read: impl Fn(&str) -> Option<Vec<u8>> + 'static) -> Assets {
    Assets::new(move |name| String::from_utf8(read(name)?).ok())
}

/// Completes a reply that may not have come from a tenant.
fn finished(reply: Reply) -> Reply {
    reply.finished(|| format!("req_{}", random_id().unwrap_or(Id::NOBODY).hex()))
}

#[expect(clippy::cast_possible_truncation, reason = "the time is a whole number of milliseconds")]
fn time_from(millis: f64) -> Time {
    Time::from_millis(millis as i64)
}

/// Whether SQLite's message says that a database's file is damaged.
fn tells_of_damage(message: &str) -> bool {
    ["disk image is malformed", "malformed database schema", "file is not a database", "unsupported file format"]
        .iter()
        .chain(&["SQLITE_CORRUPT", "SQLITE_NOTADB"])
        .any(|words| message.contains(words))
}

fn damaged_database() -> Problem {
    Problem::damage("its database file is corrupt")
}

/// A log line holds no URL, header or body, since a tenant's name is its key.
fn error_line(event: &str, cause: &str) -> String {
    let cause: String = cause.lines().next().unwrap_or_default().chars().take(300).collect();
    json!({ "level": "error", "event": event, "cause": cause }).to_string()
}

/// The log line for a reply, if it is a failure of ours.
fn failure_line(reply: &Reply) -> Option<String> {
    (reply.status >= 500 && reply.header("x-partifact-fault").is_none()).then(|| {
        let (id, cause) = (reply.header("x-request-id"), reply.header("x-partifact-hint"));
        json!({ "level": "error", "event": "refusal", "request_id": id, "status": reply.status, "cause": cause })
            .to_string()
    })
}
