//! Records that pile up, of which only the newest are kept.

use crate::limits;
use crate::problem::Result;
use crate::world::{Record, Tally, Time, World, number_in, records_after};

/// Old rows go this many at a time, which spares most writes a scan.
const SLACK: usize = 50;

pub trait Log: Record {
    /// The most that the rows may hold together.
    const BYTES: usize;
    /// A row may be dropped only if its JSON contains this.
    const FINISHED: &str = "";
}

/// Starting from the time keeps a watcher's cursor meaningful even after a world's rows were deleted.
pub fn first_sequence(real_now: Time) -> u64 {
    real_now.millis().unsigned_abs().saturating_mul(1000)
}

impl World<'_> {
    /// A number that this tenant has never used, not even before a reset.
    pub fn next_sequence(&mut self) -> u64 {
        let header = self.header_mut();
        header.sequence = header.sequence.saturating_add(1);
        header.sequence
    }

    pub fn tally<T: Record>(&self) -> Tally {
        *T::tally(&mut self.header().tallies.clone())
    }

    fn surplus<T: Log>(&self, unfinished: usize) -> usize {
        self.tally::<T>().count.saturating_sub(unfinished).saturating_sub(limits::LOG_ENTRIES)
    }

    /// Drops the oldest finished rows if there are too many, and returns the number of the last one dropped.
    pub fn trim<T: Log>(&mut self, unfinished: usize) -> Result<Option<u64>> {
        let mut last = None;
        while self.surplus::<T>(unfinished) >= SLACK || self.tally::<T>().bytes > T::BYTES {
            let oldest = self.scan(records_after(T::KIND, 0), self.surplus::<T>(unfinished).max(1), T::FINISHED)?;
            let Some((key, _)) = oldest.last() else { break };
            last = Some(number_in(key));
            for (key, text) in oldest {
                self.remove_row::<T>(key, text.len());
            }
        }
        Ok(last)
    }

    /// Finished rows up to this number only wait to be dropped, and are not shown.
    pub fn outdated_through<T: Log>(&self, unfinished: usize) -> Result<u64> {
        let oldest = self.scan(records_after(T::KIND, 0), self.surplus::<T>(unfinished), T::FINISHED)?;
        Ok(oldest.last().map_or(0, |(key, _)| number_in(key)))
    }
}
