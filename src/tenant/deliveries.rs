//! The tenant's half of sending webhooks. The host makes the requests and reports back.

use serde_json::json;

use super::held::Until;
use super::{Allowance, Outgoing, Request, Tenant, Ticket};
use crate::problem::Result;
use crate::rpc::{Items, JSON, Reply};
use crate::webhooks::outbox::{self, Delivery, Post};
use crate::webhooks::{PostResult, SIGNATURE_HEADER, sink};
use crate::world::{Time, to_json};

/// Lets the call's response get to its caller before the event does.
const HEAD_START_MILLIS: u32 = 10;

#[derive(Clone, Copy)]
enum Purpose {
    Event(Delivery),
    /// For the probe whose reply is held under this ticket.
    Probe(Ticket),
}

pub(super) struct UnderWay {
    purpose: Purpose,
    sent_at: Time,
}

impl Tenant {
    fn timeout_millis(&self) -> u32 {
        self.settings.webhook_timeout_seconds.saturating_mul(1000)
    }

    /// An attempt that hasn't reported back after this long was lost.
    fn deadline_millis(&self) -> i64 {
        self.timeout_millis().saturating_add(2000).into()
    }

    fn pause_deliveries(&mut self, now: Time) {
        self.delivery_backoff.note_failure(now);
    }

    /// Follows the end of an attempt.
    fn release(&mut self, sequence: u64, now: Time) -> Result<()> {
        let Some(overtaken) = self.courier.release(sequence) else { return Ok(()) };
        self.transact(now, |world| outbox::release_overtaken(world, overtaken, sequence))
    }

    /// Begins attempts that are due until one needs the network.
    fn next_delivery(&mut self, now: Time) -> Result<Option<(Purpose, Post)>> {
        let deadline = now.plus_millis(self.deadline_millis());
        while let Some(clock) = self.live_header(now).map(|it| it.clock)
            && let Some(sequence) = self.courier.claim(clock, now, deadline)
        {
            if self.delivery_backoff.next_try.is_some() {
                // The alarm is set before the result is known, and can't be put off afterwards.
                self.pause_deliveries(now);
            }
            let settings = self.settings.clone();
            // After a failure it stays claimed, and is tried again at its deadline.
            match self.transact(now, |world| outbox::begin_attempt(world, sequence, &settings))? {
                Some((delivery, post)) => return Ok(Some((Purpose::Event(delivery), post))),
                None => self.release(sequence, now)?,
            }
        }
        Ok(None)
    }

    fn next_post(&mut self, now: Time) -> Option<(Purpose, Post)> {
        self.next_of_probe().or_else(|| self.next_delivery(now).inspect_err(|_| self.pause_deliveries(now)).ok()?)
    }

    fn next_of_probe(&mut self) -> Option<(Purpose, Post)> {
        let (ticket, probing) = self.waiting_probe()?;
        probing.is_sending = true;
        Some((Purpose::Probe(ticket), probing.unsent.front()?.clone()))
    }

    pub(super) fn begin_posts(&mut self, allowance: Allowance, now: Time) -> Vec<Outgoing> {
        let deadline_millis = self.deadline_millis();
        // An attempt that was lost must not keep its connection.
        self.under_way
            .retain(|_, it| matches!(it.purpose, Purpose::Probe(_)) || now.millis_since(it.sent_at) < deadline_millis);
        let mut posts = Vec::new();
        while posts.len() < allowance.new
            && self.under_way.len() < allowance.at_once
            && let Some((purpose, post)) = self.next_post(now)
        {
            let after_millis = if matches!(purpose, Purpose::Event(_)) { HEAD_START_MILLIS } else { 0 };
            let copies = if matches!(purpose, Purpose::Event(Delivery { is_twofold: true, .. })) { 2 } else { 1 };
            for post in std::iter::repeat_n(post, copies) {
                let ticket = self.new_ticket(now);
                self.under_way.insert(ticket, UnderWay { purpose, sent_at: now.plus_millis(after_millis.into()) });
                posts.push(Outgoing { ticket, post, after_millis, timeout_millis: self.timeout_millis() });
            }
        }
        posts
    }

    pub fn end_post(&mut self, ticket: Ticket, result: PostResult, now: Time) -> Result<()> {
        let Some(UnderWay { purpose, sent_at }) = self.under_way.remove(&ticket) else { return Ok(()) };
        let attempt = result.attempt(sent_at, now, self.settings.webhook_timeout_seconds);
        match purpose {
            Purpose::Event(mut delivery) => {
                let is_copy =
                    |it: &UnderWay| matches!(it.purpose, Purpose::Event(other) if other.sequence == delivery.sequence);
                let awaits_copy = delivery.is_twofold && self.under_way.values().any(is_copy);
                delivery.is_extra &= awaits_copy || !delivery.is_twofold;
                if let Some(attempt) = attempt.filter(|_| self.is_alive(now)) {
                    self.transact(now, |world| outbox::end_attempt(world, &delivery, attempt))
                        .inspect_err(|_| self.pause_deliveries(now))?;
                }
                if !awaits_copy {
                    self.release(delivery.sequence, now)?;
                }
            }
            Purpose::Probe(held) => {
                if let Some(Until::Probed(probing)) = self.held.get_mut(&held).map(|held| &mut held.until) {
                    probing.is_sending = false;
                    probing.attempts.extend(attempt.inspect(|_| drop(probing.unsent.pop_front())));
                }
            }
        }
        Ok(())
    }

    pub fn sink(&mut self, request: Request) -> Result<Reply> {
        let Request { head, body, now, .. } = request;
        if head.verb != "GET" || !head.is_observer() {
            self.touch(now)?;
        }
        match &*head.verb {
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
