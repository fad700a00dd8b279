//! Knows which pending event is next. It lives in memory only, so after a crash whatever was under way is due again.

use std::collections::{BTreeMap, BTreeSet};

use super::outbox::Pending;
use crate::problem::Result;
use crate::world::{Clock, Id, Time, Window, World};

/// Cloudflare allows six waiting connections at once, so one consumer never takes them all.
const AT_ONCE_PER_INTEGRATION: usize = 5;

#[derive(Default)]
pub struct Courier {
    pending: BTreeMap<u64, Pending>,
    /// The integration and the real deadline of each attempt that is under way.
    under_way: BTreeMap<u64, (Id, Time)>,
    /// The integrations that get one delivery at a time, so that a fault's extra one leaves the order as it was.
    in_turn: BTreeSet<Id>,
}

impl Courier {
    pub fn for_world(world: &World) -> Result<Self> {
        let window = Window::first(world.tally::<Pending>().count);
        Ok(Self { pending: world.list_all(window).collect::<Result<_>>()?, ..Self::default() })
    }

    /// Follows a commit to the outbox.
    pub fn note(&mut self, written: Vec<(u64, Option<Pending>)>) {
        for (sequence, pending) in written {
            match pending {
                Some(pending) => {
                    self.in_turn.extend(pending.preceded_by.map(|_| pending.integration_id));
                    self.pending.insert(sequence, pending)
                }
                None => self.pending.remove(&sequence),
            };
        }
        self.in_turn.retain(|id| self.pending.values().any(|pending| pending.integration_id == *id));
    }

    /// The earliest of the events that nothing but time holds back, and when it is due in real time.
    fn first_in_line(&self, clock: Clock) -> Option<(u64, Id, Time)> {
        let mut load = BTreeMap::<Id, usize>::new();
        for (integration_id, _) in self.under_way.values() {
            let count = load.entry(*integration_id).or_default();
            *count = count.saturating_add(1);
        }
        let free = self.pending.iter().filter(|(sequence, pending)| {
            let at_once = if self.in_turn.contains(&pending.integration_id) { 1 } else { AT_ONCE_PER_INTEGRATION };
            !self.under_way.contains_key(sequence) && load.get(&pending.integration_id).is_none_or(|it| *it < at_once)
        });
        let timed = free.filter_map(|(sequence, pending)| {
            let at = clock.real_time_of(pending.due)?.max(pending.held_until.unwrap_or_default());
            Some((at, pending.due, *sequence, pending.integration_id))
        });
        timed.min().map(|(at, _, sequence, integration_id)| (sequence, integration_id, at))
    }

    /// Takes the next event that is due, which is under way until it is released or its deadline passes.
    pub fn claim(&mut self, clock: Clock, real_now: Time, deadline: Time) -> Option<u64> {
        self.under_way.retain(|_, (_, deadline)| *deadline > real_now);
        let (sequence, integration_id, _) = self.first_in_line(clock).filter(|(.., at)| *at <= real_now)?;
        self.under_way.insert(sequence, (integration_id, deadline));
        Some(sequence)
    }

    /// Ends an attempt. Returns the earlier event that was held for this one to overtake, if there is one.
    pub fn release(&mut self, sequence: u64) -> Option<u64> {
        let (integration_id, _) = self.under_way.remove(&sequence)?;
        let is_held = |it: &Pending| it.integration_id == integration_id && it.held_until.is_some();
        self.pending.range(..sequence).find(|(_, pending)| is_held(pending)).map(|(earlier, _)| *earlier)
    }

    /// Whether a delivery is under way, or waits for anything but the world's clock.
    pub fn is_busy(&self, world_now: Time) -> bool {
        !self.under_way.is_empty() || self.pending.values().any(|pending| pending.due <= world_now)
    }

    /// In real time. Without a free connection, only the end of an attempt can start another.
    pub fn next_wake(&self, clock: Clock, can_connect: bool) -> Option<Time> {
        let retry = self.first_in_line(clock).filter(|_| can_connect).map(|(.., at)| at);
        self.under_way.values().map(|(_, deadline)| *deadline).chain(retry).min()
    }
}
