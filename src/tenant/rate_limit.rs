//! The rate limit of a public sandbox. It is kept in memory: an object is evicted only after it has refilled.

use super::Tenant;
use crate::limits::{BURST, CALLS_A_SECOND};
use crate::problem::{Code, Problem, Result};
use crate::world::Time;

const MILLIS_A_CALL: i64 = 1000 / CALLS_A_SECOND;

/// When each allowance will be whole again. Watchers have their own, so that a console takes nothing from a client.
#[derive(Default)]
pub(super) struct RateLimit {
    callers: Time,
    watchers: Time,
}

impl Tenant {
    /// Counts calls against the limit, unless they would go past it.
    pub fn admit(&mut self, only_watches: bool, calls: usize, now: Time) -> Result<()> {
        if !self.settings.is_public {
            return Ok(());
        }
        let whole_at = if only_watches { &mut self.rate_limit.watchers } else { &mut self.rate_limit.callers };
        let after = now.max(*whole_at).plus_millis(MILLIS_A_CALL.saturating_mul(calls.try_into().unwrap_or(i64::MAX)));
        if after.millis_since(now) > BURST * MILLIS_A_CALL {
            let cause =
                format!("the limit is {CALLS_A_SECOND} calls a second for a tenant, in bursts of {BURST}; slow down");
            return Err(Problem { retry_after_seconds: Some(1), ..Code::RateLimited.because(cause) });
        }
        *whole_at = after;
        Ok(())
    }
}
