//! A world is seeded by its first call, and deleted when it has been idle for long enough.

use std::ops::RangeInclusive;

use super::{Allowance, Stores, Tenant, watch};
use crate::problem::{Code, Result};
use crate::webhooks::Courier;
use crate::world::{Document, Header, Random, Time, parse_row, scenarios};

impl Tenant {
    pub(super) fn live_header(&self, now: Time) -> Option<&Header> {
        self.database.header().filter(|header| now < header.expires_at)
    }

    pub fn is_alive(&self, now: Time) -> bool {
        self.live_header(now).is_some()
    }

    /// The stored expiry runs a sixtieth past the idle time, so reads write it at most once in that slack.
    fn lease(&self, now: Time) -> RangeInclusive<Time> {
        let earliest = now.plus_millis(self.settings.idle_millis);
        earliest..=earliest.plus_millis(self.settings.idle_millis / 60)
    }

    fn seed(&mut self, document: Document, expires_at: Time, now: Time) -> Result<()> {
        self.transact(now, |world| {
            world.header_mut().expires_at = expires_at;
            world.load(document)
        })
    }

    /// Notes activity, and seeds the world if there is none.
    pub fn touch(&mut self, now: Time) -> Result<()> {
        let lease = self.lease(now);
        match self.live_header(now) {
            None => self.seed(scenarios::starting(&self.settings)?, *lease.end(), now),
            Some(header) if lease.contains(&header.expires_at) => Ok(()),
            Some(_) => self.transact(now, |world| {
                world.header_mut().expires_at = *lease.end();
                Ok(())
            }),
        }
    }

    /// Reads without being activity. Where there is no world, `read` gets the one that a call would seed.
    pub fn observe<T>(&mut self, now: Time, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.is_alive(now) {
            return read(self);
        }
        let entropy = Random::new(self.new_request_id());
        let mut stand_in = Self::open(Stores::in_memory(), entropy, self.settings.clone())?;
        stand_in.seed(scenarios::starting(&self.settings)?, now, now)?;
        read(&mut stand_in)
    }

    /// Takes the world that another tenant forks to this one.
    pub fn adopt(&mut self, exported: &str, now: Time) -> Result<()> {
        if self.is_alive(now) {
            return Err(Code::Conflict.because("the tenant in \"to\" is in use; choose a new name, or import into it"));
        }
        self.seed(parse_row(exported)?, *self.lease(now).end(), now)
    }

    /// Does what has fallen due. It is not activity.
    pub fn wake(&mut self, now: Time) -> Result<()> {
        if self.is_alive(now) {
            self.run_autopilot(now);
            return Ok(());
        }
        let had_world = self.database.header().is_some();
        self.database.destroy()?;
        self.courier = Courier::default();
        if had_world {
            self.notices.add(vec![watch::plain("expired")]);
        }
        self.journal.destroy()
    }

    /// For a host that has no back-off of its own, after [`Self::wake`] has failed.
    pub fn postpone_wake(&mut self, now: Time) {
        self.no_wake_before = now.plus_seconds(10);
    }

    /// When [`Self::wake`] should next be called, in real time.
    pub(super) fn next_wake(&mut self, allowance: Allowance, now: Time) -> Option<Time> {
        let can_connect = self.under_way.len() < allowance.at_once;
        let probe = (can_connect && self.waiting_probe().is_some()).then_some(now);
        let header = self.database.header()?;
        let next_move = self.schedule.next.and_then(|(due, _)| header.clock.real_time_of(due));
        let times = [Some(header.expires_at), self.courier.next_wake(header.clock, can_connect), next_move, probe];
        times.into_iter().flatten().min().map(|at| at.max(self.no_wake_before))
    }
}
