//! Failures that a user has asked for.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Id, Name, Single, Whole, World, is_default};
use crate::limits;
use crate::problem::{Problem, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum FaultType {
    Error,
    RateLimit,
    Delay,
    LostResponse,
    Malformed,
    DroppedRequest,
    DroppedResponse,
    NoAnswer,
    SmallPages,
    UnknownFields,
    DuplicateEvent,
    SwappedEvents,
    TamperedEvent,
    UnsignedEvent,
    StaleEvent,
    UnknownEvent,
}

impl FaultType {
    pub const fn name(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::RateLimit => "rate_limit",
            Self::Delay => "delay",
            Self::LostResponse => "lost_response",
            Self::Malformed => "malformed",
            Self::DroppedRequest => "dropped_request",
            Self::DroppedResponse => "dropped_response",
            Self::NoAnswer => "no_answer",
            Self::SmallPages => "small_pages",
            Self::UnknownFields => "unknown_fields",
            Self::DuplicateEvent => "duplicate_event",
            Self::SwappedEvents => "swapped_events",
            Self::TamperedEvent => "tampered_event",
            Self::UnsignedEvent => "unsigned_event",
            Self::StaleEvent => "stale_event",
            Self::UnknownEvent => "unknown_event",
        }
    }

    pub fn drops_connection(self) -> bool {
        matches!(self, Self::DroppedRequest | Self::DroppedResponse)
    }

    /// Whether the call runs, and its caller never learns how it ended.
    pub fn hides_outcome(self) -> bool {
        matches!(self, Self::LostResponse | Self::Malformed | Self::DroppedResponse | Self::NoAnswer)
    }

    pub fn is_forgery(self) -> bool {
        matches!(self, Self::TamperedEvent | Self::UnsignedEvent | Self::StaleEvent)
    }

    pub fn meets_events(self) -> bool {
        self.is_forgery() || matches!(self, Self::DuplicateEvent | Self::SwappedEvents | Self::UnknownEvent)
    }
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
pub struct FaultEffect {
    /// With `error`, `rate_limit` and `dropped_request` the call has no effect. The types that name an event meet
    /// webhooks instead of calls.
    #[serde(rename = "type")]
    pub kind: FaultType,
    /// For `error`: 500 (the default) or 503.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub status: Option<u16>,
    /// For `delay`, which needs it. For `swapped_events`, the longest hold: 500 if left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ms: Option<Whole<0, { limits::DELAY_MILLIS }>>,
    /// For `rate_limit`: 1 if left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub retry_after_seconds: Option<Whole<1, 3600>>,
}

pub type Times = Whole<1, 1_000_000>;

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct Fault {
    pub id: Id,
    /// A method's name, or a prefix that ends in `*`. It is `*` for a fault that meets events.
    pub method: Name,
    /// For a fault that meets events: a type, or a prefix that ends in `*`. Absent is every type.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub event_type: Option<Name>,
    /// Only this integration's calls or events. Absent is those of all.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub integration_id: Option<Id>,
    /// How many more it lets pass before it begins.
    #[serde(default, skip_serializing_if = "is_default")]
    pub skip: u32,
    pub effect: FaultEffect,
    /// How many more times it fires. Null is until it is deleted.
    pub times: Option<Times>,
    /// The chance that it fires on a call. Null is always.
    pub probability: Option<f64>,
}

impl Single for Vec<Fault> {
    const KEY: &str = "faults";
}

impl Fault {
    /// `prefix` goes before the path of a faulty field.
    pub fn check(&self, prefix: &str) -> Result<()> {
        let (field, complaint) = match self.effect {
            FaultEffect { kind: FaultType::Error, status: Some(status), .. } if ![500, 503].contains(&status) => {
                ("effect.status", "must be 500 or 503; for a 429 use the type rate_limit")
            }
            FaultEffect { kind: FaultType::Delay, ms: None, .. } => ("effect.ms", "is missing; a delay needs it"),
            FaultEffect { kind, .. } if kind.meets_events() && &*self.method != "*" => {
                ("method", "is for calls, and this effect meets events; choose them with event_type instead")
            }
            FaultEffect { kind, .. } if !kind.meets_events() && self.event_type.is_some() => {
                ("event_type", "is for events, and this effect meets calls; choose them with method instead")
            }
            _ if self.probability.is_some_and(|it| !(0.0..=1.0).contains(&it)) => {
                ("probability", "must be from 0 to 1")
            }
            _ => return Ok(()),
        };
        Err(Problem::in_field(format!("{prefix}{field}"), complaint))
    }
}

impl World<'_> {
    /// From 0 up to 1, and the same in every run if the world has a seed.
    fn roll(&mut self) -> f64 {
        let drawn = self.draw().as_bytes().first_chunk().copied().map_or(0, u32::from_le_bytes);
        f64::from(drawn) / (f64::from(u32::MAX) + 1.0)
    }

    /// The oldest fault that fires on this call.
    pub fn take_call_fault(&mut self, method: &str, integration_id: Option<Id>) -> Result<Option<FaultEffect>> {
        self.take_fault(integration_id, &|it| !it.effect.kind.meets_events() && it.method.is_pattern_of(method))
    }

    /// The oldest fault that fires on this event, among the kinds that `fits` allows.
    pub fn take_event_fault(
        &mut self,
        event_type: &str,
        integration_id: Id,
        fits: &dyn Fn(FaultType) -> bool,
    ) -> Result<Option<FaultEffect>> {
        self.take_fault(Some(integration_id), &|Fault { effect, event_type: pattern, .. }| {
            effect.kind.meets_events()
                && fits(effect.kind)
                && pattern.as_ref().is_none_or(|it| it.is_pattern_of(event_type))
        })
    }

    /// Uses up one of the times of the fault that fires, and one skip of each older one that has some left.
    fn take_fault(
        &mut self,
        integration_id: Option<Id>,
        matches: &dyn Fn(&Fault) -> bool,
    ) -> Result<Option<FaultEffect>> {
        let meets = |it: &Fault| matches(it) && it.integration_id.is_none_or(|id| Some(id) == integration_id);
        let stored = self.single::<Vec<Fault>>()?;
        if !stored.iter().any(meets) {
            return Ok(None);
        }
        let (mut faults, mut fired, mut is_changed) = (Vec::new(), None, false);
        for mut fault in Vec::clone(&stored) {
            if fired.is_none() && meets(&fault) {
                if fault.skip > 0 {
                    fault.skip = fault.skip.saturating_sub(1);
                    is_changed = true;
                } else if fault.probability.is_none_or(|chance| self.roll() < chance) {
                    fired = Some(fault.effect);
                    is_changed |= fault.times.is_some();
                    match fault.times.map(|times| times.get().saturating_sub(1)) {
                        Some(0) => continue,
                        left => fault.times = left.map(Times::clamped),
                    }
                }
            }
            faults.push(fault);
        }
        if is_changed {
            self.set_single(&faults)?;
        }
        Ok(fired)
    }
}
