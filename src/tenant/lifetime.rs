//! A world is seeded by its first call, and deleted when it has been idle for long enough.

use std::ops::RangeInclusive;

use super::backoff::LONGEST_PAUSE_MILLIS;
use super::{Allowance, Stores, Tenant, watch};
use crate::controls;
use crate::problem::{Code, Problem, Result};
use crate::remedy::Remedy;
use crate::rpc::Method;
use crate::settings::DEFAULT_IDLE_SECONDS;
use crate::world::{Document, Header, Random, Time, parse_row, scenarios};

/// After an expired world could not be deleted.
const SHORTEST_PAUSE_MILLIS: i64 = 10_000;

/// The stored expiry runs a sixtieth past the idle time, so reads write it at most once in that slack.
fn lease(active_at: Time, idle_millis: i64) -> RangeInclusive<Time> {
    let earliest = active_at.plus_millis(idle_millis);
    earliest..=earliest.plus_millis(idle_millis / 60)
}

/// Gives a stored world the benefit of an idle time that is longer than the one it was stored under.
pub(super) fn lengthen_lease(header: &mut Header, idle_millis: i64) {
    // Where the rows don't say when the world was last used, it is taken to have had the default.
    let default_length = lease(Time::FIRST, i64::from(DEFAULT_IDLE_SECONDS).saturating_mul(1000)).end().millis();
    let estimate = header.expires_at.plus_millis(default_length.saturating_neg()).max(header.seeded_at);
    let active_at = *header.active_at.get_or_insert(estimate);
    header.expires_at = header.expires_at.max(*lease(active_at, idle_millis).end());
}

impl Tenant {
    pub(super) fn live_header(&self, now: Time) -> Option<&Header> {
        self.database.header().filter(|header| now < header.expires_at)
    }

    pub fn is_alive(&self, now: Time) -> bool {
        self.live_header(now).is_some()
    }

    /// True if it has a world whose time is up, and which is yet to be deleted.
    pub fn has_expired(&self, now: Time) -> bool {
        self.database.header().is_some() && !self.is_alive(now)
    }

    pub(super) fn lease(&self, now: Time) -> RangeInclusive<Time> {
        lease(now, self.settings.idle_millis)
    }

    fn seed(&mut self, document: Document, expires_at: Time, now: Time) -> Result<()> {
        self.transact(now, |world| {
            let header = world.header_mut();
            (header.active_at, header.expires_at) = (Some(now), expires_at);
            world.load(document)
        })?;
        // If this fails, the schedule asks for a wake-up.
        let _ = self.plan_next_move(now);
        Ok(())
    }

    /// Notes activity, and seeds the world if there is none.
    pub fn touch(&mut self, now: Time) -> Result<()> {
        self.require_sound(now)?;
        let lease = self.lease(now);
        match self.live_header(now) {
            None => self.seed(scenarios::starting(&self.settings)?, *lease.end(), now),
            Some(header) if lease.contains(&header.expires_at) => Ok(()),
            Some(_) => self.transact(now, |world| {
                let header = world.header_mut();
                (header.active_at, header.expires_at) = (Some(now), *lease.end());
                Ok(())
            }),
        }
    }

    /// Like [`Self::touch`], but damage doesn't stop a method that replaces the world.
    pub fn touch_for(&mut self, method: Option<&Method>, now: Time) -> Result<()> {
        match self.touch(now) {
            Err(problem) if problem.is_damage() && method.is_some_and(controls::replaces_world) => {
                // The new world takes these over.
                let times = (Some(now), *self.lease(now).end());
                self.database.amend_header(|header| (header.active_at, header.expires_at) = times);
                Ok(())
            }
            touched => touched,
        }
    }

    /// Reads without being activity. Where there is no world, `read` gets the one that a call would seed.
    pub fn observe<T>(&mut self, now: Time, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.require_sound(now)?;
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
        // A damaged world is in use like any other.
        self.require_sound(now).or_else(Problem::unless_damage)?;
        if self.is_alive(now) {
            return Err(Code::Conflict.because("the tenant in \"to\" is in use").so(Remedy::ForkElsewhere));
        }
        self.seed(parse_row(exported)?, *self.lease(now).end(), now)
    }

    /// Does what has fallen due. It is not activity. After a failure, the next step asks to be woken only after a pause.
    pub fn wake(&mut self, now: Time) -> Result<()> {
        let sound = self.require_sound(now);
        if sound.as_ref().is_err_and(|problem| !problem.is_damage()) {
            // It may no longer be damaged, so it stays until a read has worked.
            self.no_deletion_before = self.delivery_backoff.note_failure(now);
        }
        sound?;
        if self.is_alive(now) {
            self.resume_backoffs(now);
            self.run_autopilot(now);
            return Ok(());
        }
        let expired_at = self.database.header().map(|header| header.expires_at);
        // Pausing for as long as the deletion is overdue doubles each pause, and needs no count that an eviction would lose.
        let overdue = now.millis_since(expired_at.unwrap_or(now));
        self.no_deletion_before = now.plus_millis(overdue.clamp(SHORTEST_PAUSE_MILLIS, LONGEST_PAUSE_MILLIS));
        let erased = self.erase();
        if expired_at.is_some() && self.database.header().is_none() {
            self.notices.add(vec![watch::plain("expired")]);
        }
        erased
    }

    /// Gives all storage back.
    pub(super) fn erase(&mut self) -> Result<()> {
        self.database.destroy()?;
        (self.courier, self.schedule) = Default::default();
        let note = if std::mem::take(&mut self.is_damaged) { self.damage_note.destroy() } else { Ok(()) };
        self.journal.destroy().and(note)
    }

    /// For a tenant that has stored nothing since it was opened.
    fn resume_backoffs(&mut self, now: Time) {
        let Some(&Header { clock, active_at, .. }) = self.database.header().filter(|_| self.commits == 0) else {
            return;
        };
        // A clock's jump makes work overdue at once, so nothing has been failing since before the last call.
        let overdue_since = |due: Option<Time>| Some(due?.max(active_at?));
        self.schedule.backoff.resume(overdue_since(self.schedule.due(clock)), now);
        self.delivery_backoff.resume(overdue_since(self.courier.next_wake(clock, true)), now);
    }

    /// When [`Self::wake`] should next be called, in real time.
    pub(super) fn next_wake(&mut self, allowance: Allowance, now: Time) -> Option<Time> {
        let &Header { clock, expires_at, .. } = self.database.header()?;
        let deletion = expires_at.max(self.no_deletion_before);
        if self.is_damaged || !self.is_alive(now) {
            return Some(deletion);
        }
        let can_connect = self.under_way.len() < allowance.at_once;
        let probe = (can_connect && self.waiting_probe().is_some()).then_some(now);
        let next_move = self.schedule.due(clock).map(|due| self.schedule.backoff.put_off(due));
        let delivery = self.courier.next_wake(clock, can_connect).map(|due| self.delivery_backoff.put_off(due));
        [Some(deletion), next_move, delivery, probe].into_iter().flatten().min()
    }
}
