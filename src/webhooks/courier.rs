//! Knows which pending event is next. It lives in memory only, so after a crash whatever was under way is due again.

use std::collections::BTreeMap;

use super::outbox::Pending;
use crate::problem::Result;
use crate::world::{Clock, Id, Time, Window, World};

/// How long a consumer has to answer.
pub const TIMEOUT_MILLIS: u32 = 10_000;
/// An attempt that hasn't reported back by then was lost.
const DEADLINE_MILLIS: i64 = TIMEOUT_MILLIS as i64 + 2000;
/// Cloudflare allows six waiting connections at once, so one consumer never takes them all.
const AT_ONCE_PER_INTEGRATION: usize = 5;

#[derive(Default)]
pub struct Courier {
    pending: BTreeMap<u64, Pending>,
    /// The integration and the real deadline of each attempt that is under way.
    under_way: BTreeMap<u64, (Id, Time)>,
}

impl Courier {
    pub fn for_world(world: &World) -> Result<Self> {
        let window = Window::first(world.tally::<Pending>().count);
        Ok(Self { pending: world.list_all(window)?.into_iter().collect(), under_way: BTreeMap::new() })
    }

    /// Follows a commit to the outbox.
    pub fn note(&mut self, written: Vec<(u64, Option<Pending>)>) {
        for (sequence, pending) in written {
            match pending {
                Some(pending) => self.pending.insert(sequence, pending),
                None => self.pending.remove(&sequence),
            };
        }
    }

    /// The earliest of the events that nothing but time holds back.
    fn first_in_line(&self) -> Option<(u64, &Pending)> {
        let mut load = BTreeMap::<Id, usize>::new();
        for (integration_id, _) in self.under_way.values() {
            let count = load.entry(*integration_id).or_default();
            *count = count.saturating_add(1);
        }
        let free = self.pending.iter().filter(|(sequence, pending)| {
            !self.under_way.contains_key(sequence)
                && load.get(&pending.integration_id).is_none_or(|count| *count < AT_ONCE_PER_INTEGRATION)
        });
        free.min_by_key(|(_, pending)| pending.due).map(|(sequence, pending)| (*sequence, pending))
    }

    /// Takes the next event that is due, which is under way until it is released.
    pub fn claim(&mut self, clock: Clock, real_now: Time) -> Option<u64> {
        self.under_way.retain(|_, (_, deadline)| *deadline > real_now);
        let (sequence, pending) = self.first_in_line().filter(|(_, pending)| pending.due <= clock.reading(real_now))?;
        self.under_way.insert(sequence, (pending.integration_id, real_now.plus_millis(DEADLINE_MILLIS)));
        Some(sequence)
    }

    pub fn release(&mut self, sequence: u64) {
        self.under_way.remove(&sequence);
    }

    /// In real time.
    pub fn next_wake(&self, clock: Clock) -> Option<Time> {
        let retry = self.first_in_line().and_then(|(_, pending)| clock.real_time_of(pending.due));
        self.under_way.values().map(|(_, deadline)| *deadline).chain(retry).min()
    }
}
