//! One tenant as a plain state machine. A request and the time go in; a reply, webhooks to send, notices for watchers
//! and the next wake-up time come out.

mod autopilot;
mod calls;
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

pub use calls::Request;
pub use held::Outcome;
pub use step::{Allowance, Armed, Outgoing, Step, Ticket};
pub use table::{all_methods, method_at, method_named, unknown_method};

use crate::journal::Journal;
use crate::methods::completion;
use crate::problem::Result;
use crate::settings::Settings;
use crate::webhooks::Courier;
use crate::world::{Changes, Database, MemoryStore, Random, Sql, SqlStore, Store, Time, World};

/// The journal's rows are large, and would slow every lookup if they lay among the world's.
pub struct Stores {
    pub world: Box<dyn Store>,
    pub journal: Box<dyn Store>,
}

impl Stores {
    pub fn in_sql<S: Sql + 'static>(database: impl Fn() -> S) -> Self {
        Self {
            world: Box::new(SqlStore::new(database(), "rows")),
            journal: Box::new(SqlStore::new(database(), "journal")),
        }
    }

    pub fn in_memory() -> Self {
        Self { world: Box::<MemoryStore>::default(), journal: Box::<MemoryStore>::default() }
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
    /// It spaces out the tries to delete an expired world. A new world lifts it.
    no_wake_before: Time,
    /// How many sockets are open. The host keeps it current.
    pub watchers: usize,
}

impl Tenant {
    pub fn open(stores: Stores, entropy: Random, settings: Rc<Settings>) -> Result<Self> {
        let mut database = Database::open(stores.world, entropy, settings.chance_seed.as_ref().map(Random::new))?;
        database.amend_header(|header| lifetime::lengthen_lease(header, settings.idle_millis));
        let courier = Courier::for_world(&database.begin(Time::default()))?;
        Ok(Self {
            database,
            settings,
            journal: Journal::new(stores.journal),
            courier,
            schedule: autopilot::Schedule::default(),
            notices: watch::Notices::default(),
            rate_limit: rate_limit::RateLimit::default(),
            held: BTreeMap::new(),
            under_way: BTreeMap::new(),
            last_ticket: Ticket::default(),
            commits: 0,
            flush_at: None,
            no_wake_before: Time::default(),
            watchers: 0,
        })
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
        self.commit(changes, now)?;
        Ok(value)
    }

    /// Stores the changes, and brings what is in memory into line. Returns whether there were any.
    fn commit(&mut self, changes: Changes, now: Time) -> Result<bool> {
        if !self.database.is_changed_by(&changes) {
            return Ok(false);
        }
        let (had_world, replaces_world) = (self.database.header().is_some(), changes.replaces_world());
        let (outbox, news) = (changes.written()?, self.news_in(&changes, now)?);
        self.database.commit(changes)?;
        if replaces_world && had_world {
            self.courier = Courier::default();
            self.journal.clear()?;
        }
        self.courier.note(outbox);
        self.commits = self.commits.wrapping_add(1);
        self.schedule.is_current = false;
        self.no_wake_before = Time::default();
        self.notices.add(news);
        Ok(true)
    }
}
