//! A world is seeded by its first call, and deleted when it has been idle for long enough.

use super::Tenant;
use crate::problem::Result;
use crate::webhooks::Courier;
use crate::world::{Header, Time, scenarios};

impl Tenant {
    pub(super) fn live_header(&self, now: Time) -> Option<&Header> {
        self.database.header().filter(|header| now < header.expires_at)
    }

    pub fn is_alive(&self, now: Time) -> bool {
        self.live_header(now).is_some()
    }

    /// Notes activity, and seeds the world if there is none.
    ///
    /// The stored expiry is a lease that runs a sixtieth past the idle time, so reads write it at most once in that slack.
    pub fn touch(&mut self, now: Time) -> Result<()> {
        let earliest = now.plus_millis(self.settings.idle_millis);
        let lease = earliest.plus_millis(self.settings.idle_millis / 60);
        if self.database.header().is_some_and(|header| (earliest..=lease).contains(&header.expires_at)) {
            return Ok(());
        }
        let seed = (!self.is_alive(now)).then(|| scenarios::named(scenarios::DEFAULT)).transpose()?;
        self.transact(now, |world| {
            world.header_mut().expires_at = lease;
            seed.map_or(Ok(()), |document| world.load(document))
        })
    }

    /// Does what has fallen due. It is not activity.
    pub fn wake(&mut self, now: Time) -> Result<()> {
        if !self.is_alive(now) {
            self.database.destroy()?;
            self.courier = Courier::default();
        }
        Ok(())
    }

    /// When [`Self::wake`] should next be called, in real time.
    pub fn next_wake(&self) -> Option<Time> {
        let header = self.database.header()?;
        self.courier.next_wake(header.clock).into_iter().chain([header.expires_at]).min()
    }
}
