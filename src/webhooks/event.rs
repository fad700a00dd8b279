//! An event as it is stored, with the history of its delivery.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use super::{Disturbance, Envelope, EventType, Signed};
use crate::limits;
use crate::problem::Result;
use crate::world::{FaultType, Id, Log, Name, Record, Records, Tallies, Tally, Time, Window, World};

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct Attempt {
    /// In real time.
    pub at: Time,
    /// The consumer's HTTP status, if it answered.
    pub status: Option<u16>,
    /// Why there is no status, or why the status is not the consumer's verdict on the event.
    pub error: Option<String>,
    pub duration_ms: u32,
}

impl Attempt {
    pub fn answered(at: Time, status: u16) -> Self {
        Self { at, status: Some(status), error: None, duration_ms: 0 }
    }

    pub fn unanswered(at: Time, error: impl Into<String>) -> Self {
        Self { at, status: None, error: Some(error.into()), duration_ms: 0 }
    }

    /// What happened, in words.
    pub fn summary(&self) -> String {
        let parts: Vec<_> =
            self.status.map(|status| format!("HTTP {status}")).into_iter().chain(self.error.clone()).collect();
        parts.join(": ")
    }

    pub fn is_acknowledged(&self) -> bool {
        matches!(self.status, Some(200..=299))
    }

    /// True if the consumer itself said no. Silence is no refusal, nor is a failure on the way to it.
    pub fn is_refused(&self) -> bool {
        self.status >= Some(400) && self.error.is_none()
    }

    /// True if it was answered as a check of the signature would answer.
    pub fn is_distrusted(&self) -> bool {
        matches!(self.status, Some(400 | 401 | 403))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum DeliveryStatus {
    Pending,
    Delivered,
    Failed,
    NotSent,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Event {
    pub id: Id,
    #[serde(rename = "event_type")]
    pub kind: EventType,
    pub integration_id: Id,
    pub occurred_at: Time,
    /// The real time in the body that was last sent.
    pub stamped_at: Time,
    /// A copy, so that the event stays readable after its credential is revoked.
    pub secret: Name,
    /// Absent while it is pending.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub outcome: Option<DeliveryStatus>,
    pub attempts: Vec<Attempt>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub disturbance: Option<Disturbance>,
    pub data: Box<RawValue>,
}

impl Record for Event {
    const KIND: &str = "event";
    const ROW_BYTES: usize = limits::WRAPPED_RECORD_BYTES;

    fn tally(tallies: &mut Tallies) -> &mut Tally {
        &mut tallies.events
    }
}

impl Log for Event {
    const BYTES: usize = limits::EVENTS_BYTES;
    // A user's text can't hold this, since its quotes would be escaped.
    const FINISHED: &str = "\"outcome\":";
}

impl Event {
    pub fn status(&self) -> DeliveryStatus {
        self.outcome.unwrap_or(DeliveryStatus::Pending)
    }

    pub fn fault(&self) -> Option<FaultType> {
        self.disturbance.as_ref().map(|it| it.fault)
    }

    /// Whether it has had its first attempt, or will never have one.
    pub fn has_gone_out(&self) -> bool {
        self.outcome.is_some() || !self.attempts.is_empty()
    }

    pub fn envelope(&self, timestamp: Time) -> Envelope<'_> {
        let Self { id, kind, integration_id, occurred_at, .. } = *self;
        Envelope { id, event_type: kind.name(), integration_id, occurred_at, timestamp, data: &self.data }
    }

    pub fn signed_at(&self, timestamp: Time) -> Result<Signed> {
        let envelope = self.envelope(timestamp);
        if self.fault() == Some(FaultType::ReformattedEvent) {
            envelope.reformatted(&self.secret)
        } else {
            envelope.signed(&self.secret)
        }
    }

    pub(super) fn record(&mut self, attempt: Attempt) {
        self.stamped_at = attempt.at;
        if self.attempts.len() >= limits::ATTEMPTS_KEPT {
            self.attempts.remove(0);
        }
        self.attempts.push(attempt);
    }
}

#[derive(Clone, Debug, Default)]
pub struct EventFilter {
    pub integration_id: Option<Id>,
    /// A type, or a prefix that ends in `*`.
    pub event_type: Option<Name>,
    /// Only the sequence numbers after the first of these, up to the second.
    pub fired_by_call: Option<(u64, u64)>,
}

/// What a held `events.wait` waits for.
#[derive(Clone, Debug)]
pub struct Awaited {
    pub filter: EventFilter,
    /// The sequence number of the last event that doesn't count.
    pub after: u64,
    /// Whether nothing may be due.
    pub idle: bool,
    pub timeout_millis: u32,
    /// In real time.
    pub deadline: Time,
}

/// The events that are kept, oldest first, with their sequence numbers.
pub fn events<'a>(world: &'a World, window: Window, filter: &EventFilter) -> Result<Records<'a, Event>> {
    let outdated_through = world.outdated_through::<Event>(world.header().tallies.outbox.count)?;
    let by_type = filter.event_type.as_ref().map(|pattern| pattern.trim_end_matches('*').into());
    let marker = by_type.or(filter.integration_id.map(|id| id.to_string())).unwrap_or_default();
    let (after, through) = filter.fired_by_call.unwrap_or((0, u64::MAX));
    let filter = filter.clone();
    Ok(world.list(Window { after: window.after.max(after), ..window }, marker, move |sequence, event: &Event| {
        (sequence > outdated_through || event.outcome.is_none())
            && sequence <= through
            && filter.integration_id.is_none_or(|id| event.integration_id == id)
            && filter.event_type.as_ref().is_none_or(|pattern| pattern.is_pattern_of(event.kind.name()))
    }))
}
