//! The tenant's half of sending webhooks. The platform makes the requests and reports back.

use serde_json::json;

use super::{Request, Tenant};
use crate::problem::Result;
use crate::rpc::{Items, JSON, Reply};
use crate::webhooks::outbox::{self, Delivery};
use crate::webhooks::{Attempt, SIGNATURE_HEADER, probe, sink};
use crate::world::{Id, Time, to_json};

impl Tenant {
    /// Begins every attempt that is due, and returns those that need the network.
    pub fn due_deliveries(&mut self, now: Time) -> Vec<Delivery> {
        let mut deliveries = Vec::new();
        while let Some(sequence) = self.live_header(now).map(|it| it.clock).and_then(|it| self.courier.claim(it, now)) {
            let settings = self.settings.clone();
            match self.transact(now, |world| outbox::begin_attempt(world, sequence, &settings)) {
                Ok(Some(delivery)) => deliveries.push(delivery),
                Ok(None) => self.courier.release(sequence),
                // It stays claimed, and is tried again at its deadline.
                Err(_) => break,
            }
        }
        deliveries
    }

    pub fn end_delivery(&mut self, delivery: &Delivery, attempt: Attempt, now: Time) -> Result<()> {
        if self.is_alive(now) {
            self.transact(now, |world| outbox::end_attempt(world, delivery, attempt))?;
        }
        self.courier.release(delivery.sequence);
        Ok(())
    }

    /// The body that answers a probe.
    pub fn end_probe(&mut self, integration_id: Id, attempts: Vec<Attempt>, now: Time) -> Result<String> {
        self.touch(now)?;
        to_json(&self.transact(now, |world| probe::conclude(world, integration_id, attempts))?)
    }

    pub fn sink(&mut self, request: Request) -> Result<Reply> {
        let Request { head, body, now, .. } = request;
        if head.verb() != "GET" || !head.is_observer() {
            self.touch(now)?;
        }
        match head.verb() {
            "GET" => {
                let items = self.observe(now, |tenant| sink::receipts(&tenant.database.begin(now)))?;
                Ok(Reply::ok(JSON, to_json(&Items { items })?))
            }
            "POST" => {
                self.require_private_world(request)?;
                let receipt =
                    self.transact(now, |world| sink::receive(world, body.bytes()?, head.header(SIGNATURE_HEADER)))?;
                let Some(reason) = receipt.reason else {
                    return Ok(Reply::ok(JSON, json!({ "ok": true, "duplicate": receipt.duplicate }).to_string()));
                };
                let reply = Reply::ok(JSON, json!({ "ok": false, "reason": reason }).to_string());
                Ok(Reply { status: receipt.status(), ..reply }.with_hint(reason.hint()))
            }
            verb => Ok(Reply::wrong_verb(verb, "GET, POST")),
        }
    }
}
