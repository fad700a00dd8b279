//! One tenant as a plain state machine: a request and the time go in, a reply and the next wake-up time come out.

mod calls;
mod lifetime;

use std::rc::Rc;

pub use calls::*;

use crate::problem::Result;
use crate::settings::Settings;
use crate::world::{Database, Random, Store, Time, World};

pub struct Tenant {
    database: Database,
    settings: Rc<Settings>,
}

impl Tenant {
    pub fn open(store: Box<dyn Store>, entropy: Random, settings: Rc<Settings>) -> Result<Self> {
        Ok(Self { database: Database::open(store, entropy)?, settings })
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
        self.database.commit(changes)?;
        Ok(value)
    }
}
