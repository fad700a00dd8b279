//! The Durable Object: one for each tenant. `object.js` gives it to the runtime.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use wasm_bindgen::prelude::*;
use worker::js_sys::Promise;
use worker::wasm_bindgen_futures::spawn_local;
use worker::web_sys::Response;
use worker::worker_sys::DurableObjectState;
use worker::{Env, State};

use super::sqlite::SqliteStore;
use super::{admission, errands, glue, sockets};
use crate::problem::{Problem, Result};
use crate::routing;
use crate::rpc::{Answer, Body, Head, Reply};
use crate::tenant::{Stores, Tenant};
use crate::world::{Random, Time};

pub struct Shell {
    pub env: Env,
    pub state: State,
    storage: JsValue,
    tenant: RefCell<Option<Tenant>>,
    /// When the alarm will go off, as far as this instance knows.
    armed: Cell<Option<Time>>,
    pub will_flush: Cell<bool>,
    pub caps_new_tenants: bool,
    /// The limiter's verdict on this tenant, while that is awaited.
    pub admission: Cell<Option<Promise>>,
}

impl Shell {
    /// Runs one step of the tenant, and then starts whatever that has made due.
    pub fn step<T>(self: &Rc<Self>, work: impl FnOnce(&mut Tenant, Time) -> Result<T>) -> Result<T> {
        let mut slot = self.tenant.try_borrow_mut().map_err(Problem::internal)?;
        let tenant = match &mut *slot {
            Some(tenant) => tenant,
            None => slot.insert(self.open()?),
        };
        let now = glue::now();
        let result = work(tenant, now);
        for delivery in tenant.due_deliveries(now) {
            spawn_local(errands::deliver(self.clone(), delivery));
        }
        if tenant.journal.needs_flush() && !self.will_flush.replace(true) {
            spawn_local(errands::flush_journal(self.clone()));
        }
        let notices = tenant.take_notices();
        if tenant.watchers > 0 && !notices.is_empty() {
            tenant.watchers = sockets::broadcast(&self.state, &notices);
        }
        self.arm(tenant.next_wake(), now);
        result
    }

    /// Returns a response or a promise of one. `over` is the limit that the body went past, or else 0.
    pub fn answer(self: &Rc<Self>, head: &Head, over: usize, bytes: &[u8]) -> JsValue {
        let body = if over > 0 { Body::Over(over) } else { Body::Bytes(bytes) };
        match self.step(|tenant, now| Ok(routing::serve(tenant, head, body, now))) {
            Ok(Answer { reply, errand: None }) => glue::response(&reply).into(),
            Ok(Answer { reply, errand: Some(errand) }) => errands::run(self, errand, reply, head),
            Err(problem) => super::respond(Reply::refusal(&problem)).into(),
        }
    }

    pub fn count_watchers(&self) {
        if let Ok(Some(tenant)) = self.tenant.try_borrow_mut().as_deref_mut() {
            tenant.watchers = sockets::count(&self.state);
        }
    }

    /// Setting the alarm is a billed write. One that goes off too early merely sets the next.
    fn arm(&self, wake: Option<Time>, now: Time) {
        // An alarm set for this very moment from its own handler can be lost.
        let wake = wake.map(|wake| wake.max(now.plus_millis(1)));
        if let Some(wake) = wake.filter(|wake| self.armed.get().is_none_or(|armed| *wake < armed)) {
            #[expect(clippy::cast_precision_loss, reason = "times are far below 2^53")]
            let set = glue::set_alarm(&self.storage, wake.millis() as f64);
            self.armed.set(set.ok().map(|()| wake));
        }
    }

    fn open(&self) -> Result<Tenant> {
        let entropy = Random::new(super::random_id()?.hex());
        let table = |name| Box::new(SqliteStore::open(&self.storage, name));
        let stores = Stores { world: table("rows"), journal: table("journal") };
        let mut tenant = Tenant::open(stores, entropy, super::settings(&self.env)?)?;
        tenant.watchers = sockets::count(&self.state);
        Ok(tenant)
    }
}

// Its methods are synchronous, unlike those of `worker::DurableObject`, so most requests need no future.
#[wasm_bindgen]
pub struct TenantObject(Rc<Shell>);

#[wasm_bindgen]
impl TenantObject {
    #[wasm_bindgen(constructor)]
    pub fn new(state: DurableObjectState, env: Env) -> Self {
        let state = State::from(state);
        let storage = state.storage().as_raw().into();
        Self(Rc::new(Shell {
            caps_new_tenants: super::settings(&env).is_ok_and(|it| it.is_public) && glue::caps_new_tenants(&env),
            admission: Cell::default(),
            env,
            state,
            storage,
            tenant: RefCell::default(),
            armed: Cell::default(),
            will_flush: Cell::default(),
        }))
    }

    pub fn serve(&self, head: String, over: usize, bytes: Vec<u8>) -> JsValue {
        let (shell, head) = (&self.0, Head(head));
        if shell.caps_new_tenants && shell.step(|tenant, now| Ok(routing::founds(tenant, &head, now))) == Ok(true) {
            return admission::answer_if_granted(shell.clone(), head, over, bytes);
        }
        shell.answer(&head, over, &bytes)
    }

    /// Takes the world that another tenant forks to this one.
    pub fn adopt(&self, exported: &[u8]) -> Response {
        let adopted = self.0.step(|tenant, now| tenant.adopt(&String::from_utf8_lossy(exported), now));
        super::respond(adopted.map_or_else(|problem| Reply::refusal(&problem), |()| Reply::empty(204)))
    }

    #[wasm_bindgen(js_name = countWatchers)]
    pub fn count_watchers(&self) {
        self.0.count_watchers();
    }

    /// A failure makes the runtime try the alarm again.
    pub fn alarm(&self) -> Result<(), JsError> {
        self.0.armed.set(None);
        Ok(self.0.step(Tenant::wake)?)
    }
}
