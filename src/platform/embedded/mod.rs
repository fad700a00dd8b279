//! The engine: the sandbox as a library for Node and browsers. `js/engine/bindings.d.ts` describes its exports.

mod heap;
mod host;
mod storage;
mod tenants;

use std::cell::Cell;
use std::rc::Rc;

use wasm_bindgen::prelude::*;

use self::host::{Databases, Host};
use self::tenants::Tenants;
use super::{assets_from, error_line, time_from};
use crate::limits;
use crate::problem::{Problem, Result};
use crate::routing::{self, Address, Destination};
use crate::rpc::{Body, Head, Reply, TenantName};
use crate::tenant::{Outcome, Ticket};
use crate::webhooks::PostResult;
use crate::world::{Time, to_json};

#[wasm_bindgen(js_name = largestBody)]
pub fn largest_body() -> usize {
    limits::IMPORT_BYTES
}

#[expect(clippy::cast_possible_truncation, clippy::cast_sign_loss, reason = "it is a ticket that we gave out")]
fn ticket_from(number: f64) -> Ticket {
    Ticket(number as u64)
}

// Every method takes `&self`, since a trap would leave an exclusive borrow in place for good.
#[wasm_bindgen]
pub struct Engine {
    tenants: Tenants,
    /// The call that `serve` has yet to answer or hold.
    open_call: Cell<Option<f64>>,
}

#[wasm_bindgen]
impl Engine {
    #[wasm_bindgen(constructor)]
    pub fn new(host: Host, databases: Option<Databases>) -> Result<Self, JsError> {
        console_error_panic_hook::set_once();
        let holder = host.clone();
        let assets = assets_from(move |name| holder.asset(name));
        let mut settings =
            routing::read_settings(&|name| host.setting(name), assets).map_err(|it| JsError::new(&it.cause))?;
        Rc::make_mut(&mut settings).can_drop_connections = true;
        Ok(Self { tenants: Tenants::new(host, databases, settings), open_call: Cell::default() })
    }

    pub fn serve(&self, call: f64, verb: String, url: String, headers: String, body: Option<Vec<u8>>, now: f64) {
        self.open_call.set(Some(call));
        let head = Head::with_lines(verb, url, headers);
        match self.answer(call, &head, body.as_deref(), time_from(now)) {
            Ok(None) => {}
            Ok(Some(reply)) => self.tenants.host.reply(call, reply),
            Err(problem) => self.tenants.host.reply(call, Reply::refusal(&problem)),
        }
        self.open_call.set(None);
        heap::stay_ahead();
    }

    pub fn purpose(&self, verb: String, url: String, headers: String, body: &[u8], now: f64) -> Option<String> {
        let (head, now) = (Head::with_lines(verb, url, headers), time_from(now));
        let address = Address::of(&head, &self.tenants.settings).ok()?;
        let key = self.tenants.key_of(address.tenant.object_name()).ok()?;
        let purpose = self.tenants.run(&key, now, |tenant, _| Ok(routing::purpose(tenant, &head, body, now)));
        to_json(&purpose.ok()??).ok()
    }

    pub fn wake(&self, tenant: &str, now: f64) {
        self.log_failure(self.tenants.wake(tenant, time_from(now)));
    }

    pub fn abandon(&self, tenant: &str, ticket: f64, now: f64) {
        let now = time_from(now);
        self.log_failure(self.tenants.run(tenant, now, |tenant, _| {
            tenant.abandon(ticket_from(ticket), now);
            Ok(())
        }));
    }

    #[wasm_bindgen(js_name = foundExpired)]
    pub fn found_expired(&self) -> usize {
        self.tenants.found_expired.get()
    }

    #[wasm_bindgen(js_name = endPost)]
    pub fn end_post(&self, tenant: &str, ticket: f64, status: Option<u16>, failure: String, now: f64) {
        let result = match status {
            Some(status) => PostResult::Answered(status),
            None if failure == "TIMEOUT" => PostResult::TimedOut,
            None => PostResult::Failed(failure),
        };
        let now = time_from(now);
        self.log_failure(self.tenants.run(tenant, now, |tenant, _| tenant.end_post(ticket_from(ticket), result, now)));
    }

    #[wasm_bindgen(js_name = setWatchers)]
    pub fn set_watchers(&self, tenant: &str, count: usize, now: f64) {
        self.log_failure(self.tenants.run(tenant, time_from(now), |_, slot| {
            slot.watchers.set(count);
            Ok(())
        }));
    }

    pub fn flush(&self) {
        for key in self.tenants.keys() {
            // At the start of time nothing else is due.
            self.log_failure(self.tenants.run(&key, Time::default(), |tenant, _| tenant.journal.flush()));
        }
    }

    pub fn recover(&self, cause: &str, now: f64) {
        self.tenants.host.log(&error_line("trap", cause));
        let failure = Problem::internal("it met an error that it could not handle");
        self.tenants.recover(&failure, time_from(now));
        if let Some(call) = self.open_call.take() {
            self.tenants.host.reply(call, Reply::refusal(&failure));
        }
    }
}

impl Engine {
    fn log_failure(&self, result: Result<()>) {
        if let Err(problem) = result {
            self.tenants.host.log(&error_line("tenant", &problem.cause));
        }
    }

    /// Nothing if the reply is held, or the connection was dropped or became a socket.
    fn answer(&self, call: f64, head: &Head, bytes: Option<&[u8]>, now: Time) -> Result<Option<Reply>> {
        let tenants = &self.tenants;
        let key = match routing::destination(head, &tenants.settings)? {
            Destination::Here(reply) => return Ok(Some(reply)),
            Destination::Tenant { object_name } => tenants.key_of(object_name)?,
        };
        // Few bodies are large enough for the route's own limit to matter.
        let limit = if bytes.is_some_and(|it| it.len() <= limits::BODY_BYTES) {
            usize::MAX
        } else {
            routing::body_limit(head, &tenants.settings)
        };
        let body = bytes.filter(|bytes| bytes.len() <= limit).map_or(Body::Over(limit), Body::Bytes);
        let outcome = tenants.run(&key, now, |tenant, slot| {
            if tenants.is_full() && routing::founds(tenant, head, now) {
                return Err(tenants.refusal_when_full());
            }
            let outcome = routing::serve(tenant, head, body, now);
            tenant.journal.note_end(now, time_from(tenants.host.now()));
            match outcome {
                Outcome::Held(ticket) => drop(slot.held.borrow_mut().insert(ticket, call)),
                Outcome::Watch { .. } => slot.watchers.set(slot.watchers.get().saturating_add(1)),
                Outcome::Reply(_) | Outcome::HangUp(_) | Outcome::Fork { .. } => {}
            }
            Ok(outcome)
        })?;
        Ok(match outcome {
            Outcome::Reply(reply) => Some(reply),
            Outcome::Held(ticket) => {
                tenants.host.note_held(call, &key, ticket);
                None
            }
            Outcome::HangUp(_) => {
                tenants.host.hang_up(call);
                None
            }
            Outcome::Fork { to, document, reply } => Some(self.fork(&to, &document, now).map(|()| reply)?),
            Outcome::Watch { greetings, reply } => {
                tenants.host.open_socket(call, &key, &reply, greetings);
                None
            }
        })
    }

    fn fork(&self, to: &TenantName, document: &str, now: Time) -> Result<()> {
        if self.tenants.is_full() {
            return Err(self.tenants.refusal_when_full());
        }
        self.tenants.run(&self.tenants.key_of(to.object_name())?, now, |tenant, _| tenant.adopt(document, now))
    }
}
