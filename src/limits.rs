//! The bound on everything that a caller can send or add. docs/deploying.md lists them for users.

use crate::problem::{Code, Problem, Result};

pub const MIB: usize = 1024 * 1024;

pub const BODY_BYTES: usize = MIB;
pub const IMPORT_BYTES: usize = 16 * MIB;
pub const JSON_DEPTH: usize = 64;
pub const TENANT_NAME_BYTES: usize = 128;
pub const NAME_CHARS: usize = 1000;
pub const PAGE_DEFAULT: u32 = 50;
pub const PAGE_MOST: u32 = 200;
/// A page ends before the item that would take it past this.
pub const PAGE_BYTES: usize = 4 * MIB;

/// In public mode.
pub const CALLS_A_SECOND: i64 = 100;
pub const BURST: i64 = 500;
/// The binding in wrangler.toml enforces it.
pub const NEW_TENANTS_A_MINUTE: usize = 300;

pub const PARTS_PER_JOB: usize = 200;
pub const JOBS: usize = 5000;
pub const CREDENTIALS: usize = 200;
pub const BUSINESSES: usize = 200;
pub const PARTS_PER_VEHICLE: usize = 1000;
pub const OFFERS_PER_PART: usize = 20;
pub const ACCESS_CODES: usize = 200;
pub const CLIENTS: usize = 200;
pub const REDIRECT_URLS: usize = 20;
/// The consent page gives it back in a header.
pub const STATE_BYTES: usize = 4096;
pub const FAULTS: usize = 100;
pub const DELAY_MILLIS: u32 = 30_000;
/// How long the fault `no_answer` keeps a caller waiting.
pub const SILENCE_MILLIS: u32 = 300_000;
pub const WAIT_MILLIS: u32 = 120_000;
pub const WAITERS: usize = 100;
pub const AUTOPILOT_ORDERS: u32 = 1000;
/// Ten years.
pub const CLOCK_STEP_SECONDS: u32 = 315_576_000;
pub const WATCHERS: usize = 50;
/// A little under 16 MiB, so that an export with its surrounding fields is a legal import.
pub const WORLD_BYTES: usize = IMPORT_BYTES - 32 * 1024;
/// A SQLite row of a Durable Object holds 2 MB, and an event wraps a record.
pub const RECORD_BYTES: usize = MIB + MIB / 2;
/// A record and what an event or the sink puts around it.
pub const WRAPPED_RECORD_BYTES: usize = 1_900_000;

/// Of the journal, the finished events and the sink, this many are kept.
pub const LOG_ENTRIES: usize = 1000;
/// The journal cuts each body here.
pub const JOURNAL_BODY_BYTES: usize = 4096;
/// The journal keeps the names of a call's headers and query parameters if they fit into this.
pub const JOURNAL_NAMES_BYTES: usize = 2048;
pub const EVENTS_BYTES: usize = 16 * MIB;
pub const PENDING_EVENTS: usize = 2000;
pub const ATTEMPTS_KEPT: usize = 50;
pub const SINK_BYTES: usize = 4 * MIB;

/// The room to set aside for a body. Large ones all get the same, so that each fits the gap that the last has left.
pub fn room_for(bytes: usize) -> usize {
    if bytes > IMPORT_BYTES / 2 { bytes.max(IMPORT_BYTES) } else { bytes }
}

/// Refuses a count that is over its limit. `what` completes "at most 200 ...".
pub fn at_most(limit: usize, count: usize, what: &str, fix: &str) -> Result<()> {
    if count > limit {
        return Err(Code::QuotaExceeded.because(format!("the limit is {limit} {what}; {fix}")));
    }
    Ok(())
}

pub fn record_fits(bytes: usize, limit: usize) -> Result<()> {
    if bytes > limit {
        return Err(Code::QuotaExceeded.because("the limit is 1.5 MiB a record; send shorter or fewer values"));
    }
    Ok(())
}

pub fn world_too_large() -> Problem {
    Code::QuotaExceeded.because("the limit is 16 MiB a world; reset it or use another tenant")
}
