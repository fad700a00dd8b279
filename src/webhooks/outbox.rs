//! The life of an event in storage: emitted, attempted, and in the end finished.

use std::rc::Rc;

use serde::{Deserialize, Serialize};
use serde_json::value::{RawValue, to_raw_value};

use super::guard::{self, Target};
use super::{Attempt, DeliveryStatus, Event, EventType, Signed, sink};
use crate::limits;
use crate::problem::{Code, Problem, Result};
use crate::settings::Settings;
use crate::world::{Credential, Id, Log, Record, Tallies, Tally, Time, Window, World};

pub const RETRY_SECONDS: [u32; 5] = [5, 30, 120, 600, 1800];

/// A small row beside each pending event, under the same number.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Pending {
    pub integration_id: Id,
    /// On the world's clock.
    pub due: Time,
    /// The clock's jumps up to this sum are already accounted for in `due`.
    jumped_ms: i64,
    failures: usize,
    /// A replay starts a new round, which the answer to an earlier attempt doesn't end.
    round: u32,
}

impl Record for Pending {
    const KIND: &str = "outbox";

    fn tally(tallies: &mut Tallies) -> &mut Tally {
        &mut tallies.outbox
    }
}

impl Pending {
    fn due_now(world: &World, integration_id: Id, round: u32) -> Self {
        let jumped_ms = world.header().jumped_ms.saturating_sub(world.backdated_ms);
        Self { integration_id, due: world.now(), jumped_ms, failures: 0, round }
    }

    /// Time that the clock skipped counts as waited, so one long jump runs through all the retries within it.
    fn retry(self, world: &World) -> Option<Self> {
        let wait = *RETRY_SECONDS.get(self.failures)?;
        let jumped_ms = world.header().jumped_ms;
        let skipped = jumped_ms.saturating_sub(self.jumped_ms).min(world.now().millis_since(self.due)).max(0);
        Some(Self {
            due: world.now().plus_seconds(wait).plus_millis(skipped.saturating_neg()),
            jumped_ms: jumped_ms.saturating_sub(skipped),
            failures: self.failures.saturating_add(1),
            ..self
        })
    }
}

/// One HTTP request to a consumer. An empty signature is left out.
#[derive(Clone, Debug)]
pub struct Post {
    pub url: String,
    pub message: Signed,
}

#[derive(Clone, Debug)]
pub struct Delivery {
    pub sequence: u64,
    round: u32,
    /// The `timestamp` in its body.
    stamped_at: Time,
    pub post: Post,
}

/// Stores one event for each integration of these businesses.
pub fn emit(world: &mut World, kind: EventType, businesses: &[Id], record: &impl Serialize) -> Result<()> {
    emit_raw(world, kind, businesses, &to_raw_value(record).map_err(Problem::internal)?)
}

fn emit_raw(world: &mut World, kind: EventType, businesses: &[Id], data: &RawValue) -> Result<()> {
    let credentials = world.single::<Vec<Credential>>()?;
    let of_business = |id| credentials.iter().filter(move |it| it.business_id == id);
    let recipients: Vec<_> = businesses.iter().copied().flat_map(of_business).collect();
    if data.get().len().saturating_mul(recipients.len()) > limits::EVENTS_BYTES / 2 {
        let cause = "the limit is 8 MiB for the events of one call; send a smaller record, or revoke some credentials";
        return Err(Code::QuotaExceeded.because(cause));
    }
    for credential in recipients {
        let (sequence, is_subscribed) = (world.next_sequence(), credential.webhook_url.is_some());
        let event = Event {
            id: world.new_id(),
            kind,
            integration_id: credential.integration_id,
            occurred_at: world.now(),
            stamped_at: world.real_now,
            secret: credential.webhook_secret.clone(),
            outcome: (!is_subscribed).then_some(DeliveryStatus::NotSent),
            attempts: Vec::new(),
            data: data.to_owned(),
        };
        world.add_numbered(sequence, &event)?;
        if is_subscribed {
            world.add_numbered(sequence, &Pending::due_now(world, credential.integration_id, 0))?;
        }
    }
    keep_within_limits(world)
}

/// No consumer may fail a call, so a full outbox gives up on its oldest event instead of refusing a new one.
fn keep_within_limits(world: &mut World) -> Result<()> {
    loop {
        let pending = world.tally::<Pending>().count;
        if let Some(dropped) = world.trim::<Event>(pending)? {
            world.header_mut().dropped_through = dropped.max(world.header().dropped_through);
        }
        if pending <= limits::PENDING_EVENTS && world.tally::<Event>().bytes <= Event::BYTES {
            return Ok(());
        }
        let Some((oldest, _)) = world.list_all::<Pending>(Window::first(1))?.pop() else { return Ok(()) };
        let why = Attempt::unanswered(world.real_now, "given up, because too many newer events are pending");
        finish(world, oldest, DeliveryStatus::Failed, Some(why))?;
    }
}

fn edit_event(world: &mut World, sequence: u64, edit: impl FnOnce(&mut Event)) -> Result<()> {
    let Some(mut event) = world.numbered::<Event>(sequence)?.map(Rc::unwrap_or_clone) else { return Ok(()) };
    edit(&mut event);
    world.replace_numbered(sequence, &event)
}

fn finish(world: &mut World, sequence: u64, outcome: DeliveryStatus, attempt: Option<Attempt>) -> Result<()> {
    world.remove_numbered::<Pending>(sequence)?;
    edit_event(world, sequence, |event| {
        event.outcome = Some(outcome);
        if let Some(attempt) = attempt {
            event.record(attempt);
        }
    })
}

/// Makes an event pending again, with the whole retry schedule before it.
pub fn replay(world: &mut World, sequence: u64, integration_id: Id) -> Result<()> {
    let round = world.numbered::<Pending>(sequence)?.map_or(0, |pending| pending.round.wrapping_add(1));
    world.replace_numbered(sequence, &Pending::due_now(world, integration_id, round))?;
    edit_event(world, sequence, |event| event.outcome = None)?;
    keep_within_limits(world)
}

/// Begins the attempt that is due. It is over at once unless it needs the network.
pub fn begin_attempt(world: &mut World, sequence: u64, settings: &Settings) -> Result<Option<Delivery>> {
    let (pending, event) = (world.numbered::<Pending>(sequence)?, world.numbered::<Event>(sequence)?);
    let url = event.as_ref().map(|it| world.find_credential(it.integration_id)).transpose()?.flatten();
    let (Some(pending), Some(event), Some(url)) = (pending, event, url.and_then(|it| it.webhook_url)) else {
        return finish(world, sequence, DeliveryStatus::NotSent, None).map(|()| None);
    };
    let now = world.real_now;
    let message = event.signed_at(now)?;
    let why_not = match guard::judge(&url, settings) {
        Ok(Target::Network(url)) => {
            return Ok(Some(Delivery { sequence, round: pending.round, stamped_at: now, post: Post { url, message } }));
        }
        Ok(Target::Sink) => {
            let status = sink::receive(world, message.body.as_bytes(), Some(&message.signature))?.status();
            return conclude(world, sequence, pending.round, Attempt::answered(now, status)).map(|()| None);
        }
        Ok(Target::Withheld) => guard::USE_LISTEN,
        Err(why) => why,
    };
    finish(world, sequence, DeliveryStatus::NotSent, Some(Attempt::unanswered(now, why_not))).map(|()| None)
}

pub fn end_attempt(world: &mut World, delivery: &Delivery, attempt: Attempt) -> Result<()> {
    conclude(world, delivery.sequence, delivery.round, Attempt { at: delivery.stamped_at, ..attempt })
}

fn conclude(world: &mut World, sequence: u64, round: u32, attempt: Attempt) -> Result<()> {
    if let Some(pending) = world.numbered::<Pending>(sequence)?.filter(|pending| pending.round == round) {
        match pending.retry(world) {
            _ if attempt.is_acknowledged() => return finish(world, sequence, DeliveryStatus::Delivered, Some(attempt)),
            None => return finish(world, sequence, DeliveryStatus::Failed, Some(attempt)),
            Some(next) => world.replace_numbered(sequence, &next)?,
        }
    }
    edit_event(world, sequence, |event| event.record(attempt))
}
