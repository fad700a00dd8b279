//! All that a host needs of a tenant: it runs a step, and is handed everything that is then to be done.

use super::Tenant;
use crate::rpc::Reply;
use crate::webhooks::outbox::Post;
use crate::world::{Time, first_sequence};

/// Names a held reply or a post that is under way.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Ticket(pub u64);

/// How many posts the host can make.
#[derive(Clone, Copy, Debug)]
pub struct Allowance {
    /// Those under way included.
    pub at_once: usize,
    /// In this step. The rest are left to the alarm.
    pub new: usize,
}

impl Allowance {
    pub const UNLIMITED: Self = Self { at_once: usize::MAX, new: usize::MAX };
}

/// A request for the host to send, and to report to [`Tenant::end_post`].
#[derive(Debug)]
pub struct Outgoing {
    pub ticket: Ticket,
    pub post: Post,
    pub after_millis: u32,
    pub timeout_millis: u32,
}

#[derive(Debug)]
pub struct Step {
    /// Held replies whose time has come.
    pub replies: Vec<(Ticket, Reply)>,
    pub posts: Vec<Outgoing>,
    /// For every watch socket.
    pub notices: Vec<String>,
    /// When to run another step, in place of any earlier answer. It needn't outlast a crash.
    pub timer_at: Option<Time>,
    /// When to call [`Tenant::wake`].
    pub alarm_at: Option<Time>,
}

/// When a host's alarm will go off. Setting one costs, and one that is too early merely sets the next.
#[derive(Clone, Copy, Debug, Default)]
pub struct Armed(Option<Time>);

impl Armed {
    pub fn is_set(self) -> bool {
        self.0.is_some()
    }

    /// The time to set, if it must go off earlier than it would.
    pub fn bring_forward(&mut self, wanted: Option<Time>, now: Time) -> Option<Time> {
        // An alarm set for this very moment from its own handler can be lost.
        let at = wanted?.max(now.plus_millis(1));
        self.0.is_none_or(|armed| at < armed).then(|| *self.0.insert(at))
    }
}

impl Tenant {
    /// Starting from the time keeps a late report from meeting a ticket of a tenant that was opened again.
    pub(super) fn new_ticket(&mut self, now: Time) -> Ticket {
        self.last_ticket = Ticket(self.last_ticket.0.max(first_sequence(now)).saturating_add(1));
        self.last_ticket
    }

    /// Begins whatever is due. A host calls it after anything else that it has asked of the tenant.
    pub fn step(&mut self, allowance: Allowance, now: Time) -> Step {
        if self.flush_at.take_if(|at| *at <= now).is_some() {
            // After a failure the next call sets the timer again, so a broken store can't keep the tenant awake.
            let _ = self.journal.flush();
        }
        let posts = self.begin_posts(allowance, now);
        Step {
            replies: self.release_replies(now),
            posts,
            notices: self.take_notices(),
            timer_at: self.flush_at.into_iter().chain(self.next_release()).min(),
            alarm_at: self.next_wake(allowance, now),
        }
    }

    /// Whether a host may forget it.
    pub fn is_vacant(&self) -> bool {
        self.database.header().is_none() && self.watchers == 0 && self.held.is_empty()
    }
}
