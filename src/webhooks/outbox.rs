//! The life of an event in storage: emitted, attempted, and in the end finished.

use std::rc::Rc;

use serde::{Deserialize, Serialize};
use serde_json::value::{RawValue, to_raw_value};

use super::guard::{self, Target};
use super::{Attempt, DeliveryStatus, Disturbance, Event, EventType, SIGNATURE_HEADER, Signed, sink};
use crate::limits;
use crate::problem::{Code, Problem, Result};
use crate::settings::Settings;
use crate::world::{Credential, Fault, FaultEffect, FaultType, Id, Log, Record, Tallies, Tally, Time, Window, World};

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
    /// The fault whose extra delivery goes first.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub preceded_by: Option<FaultType>,
    /// The real time until which it waits for a later event to overtake it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub held_until: Option<Time>,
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
        Self { integration_id, due: world.now(), jumped_ms, failures: 0, round, preceded_by: None, held_until: None }
    }

    fn disturbed_by(self, fault: Option<FaultEffect>, real_now: Time) -> Self {
        match fault {
            Some(effect @ FaultEffect { kind: FaultType::SwappedEvents, .. }) => {
                Self { held_until: Some(real_now.plus_millis(effect.millis().into())), ..self }
            }
            fault => Self { preceded_by: fault.map(|it| it.kind).filter(|kind| kind.adds_delivery()), ..self },
        }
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

impl Post {
    pub fn headers(&self) -> impl Iterator<Item = (&str, &str)> {
        let signature = (SIGNATURE_HEADER, self.message.signature.as_str());
        let all = [("content-type", "application/json"), ("user-agent", "rails-sandbox"), signature];
        all.into_iter().filter(|(_, value)| !value.is_empty())
    }
}

/// An attempt that is under way.
#[derive(Clone, Copy, Debug)]
pub struct Delivery {
    pub sequence: u64,
    round: u32,
    /// The `timestamp` in its body.
    stamped_at: Time,
    /// Whether it is the one that a fault sends ahead of the event.
    pub is_extra: bool,
    /// True if the host must send it twice at once. The copy that ends first counts as the extra one.
    pub is_twofold: bool,
}

/// The event of this integration that waits to be overtaken. There is at most one.
fn held_event(world: &World, integration_id: Id) -> Result<Option<(u64, Pending)>> {
    let is_held = move |_, it: &Pending| it.integration_id == integration_id && it.held_until.is_some();
    world.list(Window::first(1), "held_until".into(), is_held).next().transpose()
}

fn fault_for(world: &mut World, kind: EventType, integration_id: Id) -> Result<Option<FaultEffect>> {
    if world.single::<Vec<Fault>>()?.is_empty() {
        return Ok(None);
    }
    let can_hold = held_event(world, integration_id)?.is_none();
    world.take_event_fault(kind.name(), integration_id, &|fault| can_hold || fault != FaultType::SwappedEvents)
}

/// Stores one event for each integration of these businesses.
pub fn emit(world: &mut World, kind: EventType, businesses: &[Id], record: &impl Serialize) -> Result<()> {
    emit_raw(world, kind, businesses, &to_raw_value(record).map_err(Problem::internal)?, None)
}

/// For an event that a call fires besides its own. It takes no id from the seed, so the later ones don't shift.
pub fn emit_aside(world: &mut World, kind: EventType, business: Id, id: Id, record: &impl Serialize) -> Result<()> {
    emit_raw(world, kind, &[business], &to_raw_value(record).map_err(Problem::internal)?, Some(id))
}

fn emit_raw(world: &mut World, kind: EventType, businesses: &[Id], data: &RawValue, aside: Option<Id>) -> Result<()> {
    let credentials = world.single::<Vec<Credential>>()?;
    let of_business = |id| credentials.iter().filter(move |it| it.business_id == id);
    let recipients: Vec<_> = businesses.iter().copied().flat_map(of_business).collect();
    if data.get().len().saturating_mul(recipients.len()) > limits::EVENTS_BYTES / 2 {
        let cause = "the limit is 8 MiB for the events of one call; send a smaller record, or revoke some credentials";
        return Err(Code::QuotaExceeded.because(cause));
    }
    for credential in recipients {
        let (sequence, is_subscribed) = (world.next_sequence(), credential.webhook_url.is_some());
        let fault = if is_subscribed { fault_for(world, kind, credential.integration_id)? } else { None };
        let is_sent = is_subscribed && fault.is_none_or(|it| it.kind != FaultType::LostEvent);
        let event = Event {
            id: match aside {
                Some(record_id) => world.side_id([record_id, credential.integration_id]),
                None => world.new_id()?,
            },
            kind,
            integration_id: credential.integration_id,
            occurred_at: world.now(),
            stamped_at: world.real_now,
            secret: credential.webhook_secret.clone(),
            outcome: (!is_sent).then_some(DeliveryStatus::NotSent),
            attempts: Vec::new(),
            disturbance: fault.map(|it| Disturbance { fault: it.kind, attempt: None, overtaken_by: None }),
            data: data.to_owned(),
        };
        world.add_numbered(sequence, &event)?;
        if is_sent {
            let pending = Pending::due_now(world, credential.integration_id, 0).disturbed_by(fault, world.real_now);
            world.add_numbered(sequence, &pending)?;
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
        let Some((oldest, _)) = world.list_all::<Pending>(Window::first(1)).next().transpose()? else { return Ok(()) };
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
pub fn begin_attempt(world: &mut World, sequence: u64, settings: &Settings) -> Result<Option<(Delivery, Post)>> {
    let (pending, event) = (world.numbered::<Pending>(sequence)?, world.numbered::<Event>(sequence)?);
    let url = event.as_ref().map(|it| world.find_credential(it.integration_id)).transpose()?.flatten();
    let (Some(pending), Some(event), Some(url)) = (pending, event, url.and_then(|it| it.webhook_url)) else {
        return finish(world, sequence, DeliveryStatus::NotSent, None).map(|()| None);
    };
    let now = world.real_now;
    if pending.held_until.is_some() {
        world.replace_numbered(sequence, &Pending { held_until: None, ..*pending })?;
    }
    let event = match event.reshaped(&settings.assets)? {
        Some(reshaped) => world.replace_numbered(sequence, &reshaped).map(|()| Rc::new(reshaped))?,
        None => event,
    };
    let message = match pending.preceded_by {
        Some(fault) => event.envelope(now).disturbed(fault, world.unseeded_id(), &event.secret)?,
        None => event.signed_at(now)?,
    };
    let (is_extra, is_twofold) =
        (pending.preceded_by.is_some(), pending.preceded_by == Some(FaultType::ConcurrentDuplicate));
    let delivery = Delivery { sequence, round: pending.round, stamped_at: now, is_extra, is_twofold };
    let why_not = match guard::judge(&url, settings) {
        Ok(Target::Network(url)) => return Ok(Some((delivery, Post { url, message }))),
        Ok(Target::Sink) => {
            let signature = Some(message.signature.as_str()).filter(|it| !it.is_empty());
            let status = sink::receive(world, message.body.as_bytes(), signature)?.status();
            return end_attempt(world, &delivery, Attempt::answered(now, status)).map(|()| None);
        }
        Ok(Target::Withheld) => guard::withheld(),
        Err(why) => why.hint(),
    };
    finish(world, sequence, DeliveryStatus::NotSent, Some(Attempt::unanswered(now, why_not.to_string()))).map(|()| None)
}

pub fn end_attempt(world: &mut World, delivery: &Delivery, attempt: Attempt) -> Result<()> {
    let (sequence, attempt) = (delivery.sequence, Attempt { at: delivery.stamped_at, ..attempt });
    if !delivery.is_extra {
        return conclude(world, sequence, delivery.round, attempt);
    }
    if let Some(pending) = world.numbered::<Pending>(sequence)? {
        world.replace_numbered(sequence, &Pending { preceded_by: None, ..*pending })?;
    }
    edit_disturbance(world, sequence, |it| it.attempt = Some(attempt))
}

fn edit_disturbance(world: &mut World, sequence: u64, edit: impl FnOnce(&mut Disturbance)) -> Result<()> {
    edit_event(world, sequence, |event| event.disturbance.as_mut().map_or((), edit))
}

/// Lets go of the event that waited for this later one.
pub fn release_overtaken(world: &mut World, held_sequence: u64, sequence: u64) -> Result<()> {
    let (Some(held), Some(later)) = (world.numbered::<Pending>(held_sequence)?, world.numbered::<Event>(sequence)?)
    else {
        return Ok(());
    };
    world.replace_numbered(held_sequence, &Pending { held_until: None, ..*held })?;
    edit_disturbance(world, held_sequence, |it| it.overtaken_by = Some(later.id))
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
