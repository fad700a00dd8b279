//! One tenant as a plain state machine. A request and the time go in; a reply, webhooks to send and the next wake-up
//! time come out.

mod calls;
mod deliveries;
mod lifetime;
mod table;

use std::rc::Rc;

pub use table::*;

use crate::problem::Result;
use crate::settings::Settings;
use crate::webhooks::Courier;
use crate::world::{Changes, Database, Random, Store, Time, World};

pub struct Tenant {
    database: Database,
    settings: Rc<Settings>,
    courier: Courier,
}

impl Tenant {
    pub fn open(store: Box<dyn Store>, entropy: Random, settings: Rc<Settings>) -> Result<Self> {
        let database = Database::open(store, entropy)?;
        let courier = Courier::for_world(&database.begin(Time::default()))?;
        Ok(Self { database, settings, courier })
    }

    pub fn database(&self) -> &Database {
        &self.database
    }

    pub fn new_request_id(&self) -> String {
        format!("req_{}", self.database.unseeded_id().hex())
    }

    /// Runs `work`, and keeps its changes only if it succeeds.
    pub fn transact<T>(&mut self, now: Time, work: impl FnOnce(&mut World) -> Result<T>) -> Result<T> {
        let mut world = self.database.begin(now);
        let value = work(&mut world)?;
        let changes = world.finish()?;
        self.commit(changes)?;
        Ok(value)
    }

    /// Stores the changes, and brings what is in memory into line. Returns whether there were any.
    fn commit(&mut self, changes: Changes) -> Result<bool> {
        let (replaces_world, outbox) = (changes.replaces_world(), changes.written()?);
        let wrote = self.database.commit(changes)?;
        if replaces_world {
            self.courier = Courier::default();
        }
        self.courier.note(outbox);
        Ok(wrote)
    }
}
