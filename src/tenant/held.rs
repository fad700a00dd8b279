//! Replies that wait: for a delay to pass, for a probe's deliveries, or for an event.

use std::collections::VecDeque;

use super::{Tenant, Ticket};
use crate::controls::events;
use crate::limits;
use crate::problem::{Code, Result};
use crate::rpc::{Answer, FollowUp, Reply, TenantName};
use crate::webhooks::outbox::Post;
use crate::webhooks::{Attempt, Awaited, probe};
use crate::world::{Time, to_json};

/// What a host does about a request.
#[derive(Debug)]
pub enum Outcome {
    Reply(Reply),
    /// A later step has the reply.
    Held(Ticket),
    /// Drops the connection. A host that can't sends this reply.
    HangUp(Reply),
    /// Offers an exported world to another tenant, whose refusal replaces the reply.
    Fork {
        to: TenantName,
        document: String,
        reply: Reply,
    },
    /// Opens a watch socket, and sends these first.
    Watch {
        greetings: Vec<String>,
        reply: Reply,
    },
}

pub(super) struct Probing {
    probed: probe::Probed,
    pub unsent: VecDeque<Post>,
    pub attempts: Vec<Attempt>,
    /// They go one by one.
    pub is_sending: bool,
}

pub(super) struct Waiting {
    awaited: Awaited,
    /// The count of commits at which the world last lacked the event.
    looked_at: Option<u64>,
    /// True if it has yet to look, because other waits had filled that step.
    is_put_off: bool,
    outcome: Option<Result<String>>,
}

pub(super) enum Until {
    Event(Waiting),
    Time(Time),
    Probed(Probing),
}

pub(super) struct Held {
    reply: Reply,
    pub until: Until,
}

impl Tenant {
    pub fn outcome_of(&mut self, Answer { reply, follow_up }: Answer, now: Time) -> Outcome {
        let until = match follow_up {
            None => return Outcome::Reply(reply),
            Some(FollowUp::Fork { to, document }) => return Outcome::Fork { to, document, reply },
            Some(FollowUp::Watch { greetings }) => return Outcome::Watch { greetings, reply },
            Some(FollowUp::HangUp) => return Outcome::HangUp(reply),
            Some(FollowUp::Wait(awaited)) => {
                self.make_room_for_a_wait();
                Until::Event(Waiting { awaited, looked_at: None, is_put_off: false, outcome: None })
            }
            Some(FollowUp::Delay { millis }) => Until::Time(now.plus_millis(millis.into())),
            Some(FollowUp::Probe { probed, posts }) => {
                Until::Probed(Probing { probed, unsent: posts.into(), attempts: Vec::new(), is_sending: false })
            }
        };
        let ticket = self.new_ticket(now);
        self.held.insert(ticket, Held { reply, until });
        Outcome::Held(ticket)
    }

    /// The oldest gives way. Its client is the likeliest to have gone, which a host can't always tell.
    fn make_room_for_a_wait(&mut self) {
        let mut waits = self.held.values_mut().filter_map(|held| match &mut held.until {
            Until::Event(waiting) if waiting.outcome.is_none() => Some(waiting),
            _ => None,
        });
        if let Some(oldest) = waits.nth_back(limits::WAITERS - 1) {
            let cause =
                format!("the limit is {} waits a tenant, and this was the oldest; let some end", limits::WAITERS);
            oldest.outcome = Some(Err(Code::QuotaExceeded.because(cause)));
        }
    }

    /// For a host that can wait more cheaply elsewhere. Nothing unless the reply is held only for time to pass.
    pub fn hand_over(&mut self, ticket: Ticket) -> Option<(Reply, Time)> {
        let Until::Time(at) = self.held.get(&ticket)?.until else { return None };
        self.held.remove(&ticket).map(|held| (held.reply, at))
    }

    /// The caller has gone, so the next step releases its reply. A probe goes on, since its verdict is kept.
    pub fn abandon(&mut self, ticket: Ticket, now: Time) {
        if let Some(held) = self.held.get_mut(&ticket).filter(|held| !matches!(held.until, Until::Probed(_))) {
            held.until = Until::Time(now);
            // A journal that can't be written costs the report a finding, and nothing more.
            let _ = self.journal.note_hang_up(&held.reply, now);
        }
    }

    /// A hundred waits may each get a large answer, so one step makes only a page's worth of them.
    fn look_for_awaited_events(&mut self, now: Time) {
        let (world, mut room) = (self.database.begin(now), limits::PAGE_BYTES);
        for held in self.held.values_mut() {
            let Until::Event(waiting @ Waiting { outcome: None, .. }) = &mut held.until else { continue };
            waiting.is_put_off = room == 0;
            if waiting.is_put_off {
                continue;
            }
            let is_busy = waiting.awaited.idle && self.courier.is_busy(world.now());
            if !is_busy && waiting.looked_at.replace(self.commits) != Some(self.commits) {
                let found = events::arrived(&world, &waiting.awaited).transpose();
                waiting.outcome = found.map(|items| to_json(&items?));
                room = room.saturating_sub(waiting.outcome.iter().flatten().map(String::len).sum());
            }
            if waiting.outcome.is_none() && waiting.awaited.deadline <= now {
                waiting.outcome = Some(events::timed_out(&world, &waiting.awaited));
            }
        }
    }

    pub(super) fn release_replies(&mut self, now: Time) -> Vec<(Ticket, Reply)> {
        if self.held.is_empty() {
            return Vec::new();
        }
        self.look_for_awaited_events(now);
        let is_over = |_: &Ticket, held: &mut Held| match &held.until {
            Until::Time(at) => *at <= now,
            Until::Event(waiting) => waiting.outcome.is_some(),
            Until::Probed(probing) => probing.unsent.is_empty() && !probing.is_sending,
        };
        let over: Vec<_> = self.held.extract_if(.., is_over).collect();
        over.into_iter().map(|(ticket, held)| (ticket, self.final_reply(held, now))).collect()
    }

    fn final_reply(&mut self, Held { reply, until }: Held, now: Time) -> Reply {
        let body = match until {
            Until::Time(_) | Until::Event(Waiting { outcome: None, .. }) => return reply,
            Until::Event(Waiting { outcome: Some(outcome), .. }) => outcome,
            Until::Probed(probing) => self.judge_probe(probing, now),
        };
        match body {
            Ok(body) => Reply { body: body.into(), ..reply },
            Err(problem) => Reply::refusal(&problem).finished(|| self.new_request_id()),
        }
    }

    fn judge_probe(&mut self, Probing { probed, attempts, .. }: Probing, now: Time) -> Result<String> {
        self.touch(now)?;
        to_json(&self.transact(now, |world| probe::conclude(world, probed, attempts))?)
    }

    pub(super) fn next_release(&self) -> Option<Time> {
        let latest = |held: &Held| match &held.until {
            Until::Time(at) => Some(*at),
            Until::Event(Waiting { is_put_off: true, .. }) => Some(Time::FIRST),
            Until::Event(waiting) => Some(waiting.awaited.deadline),
            Until::Probed(_) => None,
        };
        self.held.values().filter_map(latest).min()
    }

    /// A probe whose next delivery can go.
    pub(super) fn waiting_probe(&mut self) -> Option<(Ticket, &mut Probing)> {
        self.held.iter_mut().find_map(|(ticket, held)| match &mut held.until {
            Until::Probed(probing) if !probing.is_sending && !probing.unsent.is_empty() => Some((*ticket, probing)),
            _ => None,
        })
    }
}
