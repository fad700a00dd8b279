//! One tenant as a plain state machine. A request and the time go in; a reply, webhooks to send, notices for watchers
//! and the next wake-up time come out.

mod autopilot;
mod backoff;
mod calls;
mod damage;
mod deliveries;
mod faults;
mod held;
mod lifetime;
mod rate_limit;
mod step;
mod table;
mod watch;

use std::collections::BTreeMap;
use std::rc::Rc;

pub use backoff::Backoff;
pub use calls::Request;
pub use held::Outcome;
pub use step::{Allowance, Armed, Outgoing, Step, Ticket};
pub use table::{all_methods, method_at, method_named, unknown_method};

use crate::journal::Journal;
use crate::methods::completion;
use crate::problem::{Problem, Result};
use crate::settings::Settings;
use crate::webhooks::Courier;
use crate::world::{Changes, Database, MemoryStore, Random, Sql, SqlStore, Store, Time, World};

/// The journal's rows are large, and would slow every lookup if they lay among the world's.
pub struct Stores {
    pub world: Box<dyn Store>,
    pub journal: Box<dyn Store>,
    /// Empty unless the world was found damaged. It lies apart so that the damage doesn't reach it.
    pub damage_note: Box<dyn Store>,
}

impl Stores {
    pub fn in_sql<S: Sql + 'static>(database: impl Fn() -> S) -> Self {
        Self {
            world: Box::new(SqlStore::new(database(), "rows")),
            journal: Box::new(SqlStore::new(database(), "journal")),
            damage_note: Box::new(SqlStore::new(database(), "damage")),
        }
    }

    pub fn in_memory() -> Self {
        let empty = Box::<MemoryStore>::default;
        Self { world: empty(), journal: empty(), damage_note: empty() }
    }
}

pub struct Tenant {
    database: Database,
    pub settings: Rc<Settings>,
    pub journal: Journal,
    courier: Courier,
    schedule: autopilot::Schedule,
    notices: watch::Notices,
    rate_limit: rate_limit::RateLimit,
    held: BTreeMap<Ticket, held::Held>,
    under_way: BTreeMap<Ticket, deliveries::UnderWay>,
    last_ticket: Ticket,
    /// It tells a held reply whether there is anything new to look at.
    commits: u64,
    /// When the journal's newest entries must be stored.
    flush_at: Option<Time>,
    /// It spaces out the tries of deliveries that can't be read or recorded. A commit lifts it.
    delivery_backoff: Backoff,
    /// It spaces out the tries to delete an expired world. A new world lifts it.
    no_deletion_before: Time,
    /// True while the stored world is too damaged to load.
    is_damaged: bool,
    damage_note: Box<dyn Store>,
    /// How many sockets are open. The host keeps it current.
    pub watchers: usize,
}

impl Tenant {
    /// A damaged world opens too, so that it can be replaced and can expire.
    pub fn open(stores: Stores, entropy: Random, settings: Rc<Settings>) -> Result<Self> {
        let mut tenant = Self {
            database: Database::new(stores.world, entropy, settings.chance_seed.as_ref().map(Random::new)),
            settings,
            journal: Journal::new(stores.journal),
            courier: Courier::default(),
            schedule: autopilot::Schedule::default(),
            notices: watch::Notices::default(),
            rate_limit: rate_limit::RateLimit::default(),
            held: BTreeMap::new(),
            under_way: BTreeMap::new(),
            last_ticket: Ticket::default(),
            commits: 0,
            flush_at: None,
            delivery_backoff: Backoff::default(),
            no_deletion_before: Time::default(),
            is_damaged: false,
            damage_note: stores.damage_note,
            watchers: 0,
        };
        match tenant.load() {
            Err(problem) if problem.is_damage() => tenant.is_damaged = true,
            loaded => loaded?,
        }
        Ok(tenant)
    }

    /// Reads all that the next wake-up depends on, so that no step asks for a later one than is due.
    fn load(&mut self) -> Result<()> {
        let loaded = self.database.load();
        self.database.amend_header(|header| lifetime::lengthen_lease(header, self.settings.idle_millis));
        loaded?;
        let courier = Courier::for_world(&self.database.begin(Time::default()))?;
        // Damage to these must not close the world to its callers.
        for result in [self.drop_damage_note(), self.plan_next_move(Time::default())] {
            result.or_else(|problem| if problem.is_passing { Err(problem) } else { Ok(()) })?;
        }
        self.courier = courier;
        Ok(())
    }

    /// The world to read. Nothing written to it is kept.
    pub fn view(&self, now: Time) -> World<'_> {
        self.database.begin(now)
    }

    pub fn new_request_id(&self) -> String {
        format!("req_{}", self.database.unseeded_id().hex())
    }

    /// Runs `work`, and keeps its changes only if it succeeds.
    pub fn transact<T>(&mut self, now: Time, work: impl FnOnce(&mut World) -> Result<T>) -> Result<T> {
        let mut world = self.database.begin(now);
        let value = work(&mut world)?;
        let changes = completion::finish(world)?;
        self.commit(&changes, now)?;
        Ok(value)
    }

    /// Stores the changes, and brings what is in memory into line. Returns whether there were any.
    fn commit(&mut self, changes: &Changes, now: Time) -> Result<bool> {
        if !self.database.is_changed_by(changes) {
            return Ok(false);
        }
        let (had_world, replaces_world) = (self.database.header().is_some(), changes.replaces_world());
        let (outbox, news) = (changes.written()?, self.news_in(changes, now)?);
        let stored =
            if self.is_damaged { Err(Problem::damage("it can't be opened")) } else { self.database.commit(changes) };
        if replaces_world {
            stored.or_else(|problem| self.replace_if_damaged(problem, changes))?;
            (self.courier, self.schedule) = Default::default();
        } else {
            stored?;
        }
        self.courier.note(outbox);
        self.commits = self.commits.wrapping_add(1);
        self.schedule.is_current = false;
        (self.delivery_backoff, self.no_deletion_before) = Default::default();
        self.notices.add(news);
        if replaces_world && had_world {
            self.journal.clear().or_else(|problem| self.replace_if_damaged(problem, changes))?;
        }
        Ok(true)
    }
}
