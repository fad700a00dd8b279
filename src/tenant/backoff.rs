//! The pauses between the tries of work that keeps failing.

use crate::world::Time;

const SHORTEST_PAUSE_MILLIS: i64 = 1000;
const USUAL_LONGEST_PAUSE_MILLIS: i64 = 60_000;
pub(super) const LONGEST_PAUSE_MILLIS: i64 = 3_600_000;
/// A failure that comes this long after a pause has ended is a new one.
const MEMORY_MILLIS: i64 = 120_000;

/// The pauses double up to a minute. Later each is a tenth of the time that the failure has lasted, up to an hour.
/// `platform/cloudflare/alarm.js` does the same without the wasm.
#[derive(Clone, Copy, Debug, Default)]
pub struct Backoff {
    failing_since: Time,
    /// Nothing unless something has failed.
    pub next_try: Option<Time>,
}

impl Backoff {
    /// An eviction loses the pauses so far, but work that is overdue shows how long it may have been failing.
    pub(super) fn resume(&mut self, overdue_since: Option<Time>, now: Time) {
        if let Some(failing_since) = overdue_since.filter(|since| self.next_try.is_none() && *since < now) {
            *self = Self { failing_since, next_try: Some(now) };
        }
    }

    /// When to try work that is due at this time.
    pub(super) fn put_off(self, due: Time) -> Time {
        self.next_try.map_or(due, |at| at.max(due))
    }

    /// Returns the time of the next try. A failure within a pause doesn't lengthen it.
    pub fn note_failure(&mut self, now: Time) -> Time {
        match self.next_try {
            Some(at) if now < at => return at,
            Some(at) if now.millis_since(at) <= MEMORY_MILLIS => {}
            _ => self.failing_since = now,
        }
        let lasted = now.millis_since(self.failing_since);
        let longest = (lasted / 10).clamp(USUAL_LONGEST_PAUSE_MILLIS, LONGEST_PAUSE_MILLIS);
        *self.next_try.insert(now.plus_millis(lasted.saturating_add(SHORTEST_PAUSE_MILLIS).min(longest)))
    }
}
