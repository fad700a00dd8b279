//! The Durable Object: one for each tenant.

use std::cell::{Cell, RefCell};

use wasm_bindgen::JsValue;
use worker::{DurableObject, Env, Request, Response, State, durable_object};

use super::glue::{self, Received};
use super::sqlite::SqliteStore;
use crate::problem::{Problem, Result};
use crate::routing;
use crate::rpc::Reply;
use crate::tenant::Tenant;
use crate::world::{Random, Time};

#[durable_object(alarm)]
pub struct TenantObject {
    env: Env,
    storage: JsValue,
    tenant: RefCell<Option<Tenant>>,
    /// When the alarm will go off, as far as this instance knows.
    armed: Cell<Option<Time>>,
}

impl TenantObject {
    /// Runs one step of the tenant, and then sees to it that the alarm is early enough.
    fn step<T>(&self, work: impl FnOnce(&mut Tenant, Time) -> T) -> Result<T> {
        let mut slot = self.tenant.try_borrow_mut().map_err(Problem::internal)?;
        let tenant = match &mut *slot {
            Some(tenant) => tenant,
            None => slot.insert(self.open()?),
        };
        let now = glue::now();
        let value = work(tenant, now);
        // Setting the alarm is a billed write. One that goes off too early merely sets the next.
        if let Some(wake) = tenant.next_wake().filter(|wake| self.armed.get().is_none_or(|armed| *wake < armed)) {
            // An alarm set for this very moment from its own handler can be lost.
            let wake = wake.max(now.plus_millis(1));
            #[expect(clippy::cast_precision_loss, reason = "times are far below 2^53")]
            let set = glue::set_alarm(&self.storage, wake.millis() as f64);
            self.armed.set(set.ok().map(|()| wake));
        }
        Ok(value)
    }

    fn open(&self) -> Result<Tenant> {
        let entropy = Random::new(super::random_id()?.hex());
        Tenant::open(Box::new(SqliteStore::open(&self.storage)?), entropy, super::settings(&self.env)?)
    }
}

impl DurableObject for TenantObject {
    fn new(state: State, env: Env) -> Self {
        let storage = state.storage().as_raw().into();
        Self { env, storage, tenant: RefCell::default(), armed: Cell::default() }
    }

    async fn fetch(&self, request: Request) -> worker::Result<Response> {
        let received = Received::from(request.inner()).await?;
        let response = match self.step(|tenant, now| routing::serve(tenant, &received.head, received.body(), now)) {
            Ok(reply) => glue::response(&reply),
            Err(problem) => super::respond(Reply::refusal(&problem)),
        };
        Ok(response.into())
    }

    async fn alarm(&self) -> worker::Result<Response> {
        self.armed.set(None);
        // A failure makes the runtime try the alarm again.
        self.step(Tenant::wake).flatten().map_err(|problem| problem.to_string())?;
        Response::empty()
    }
}
