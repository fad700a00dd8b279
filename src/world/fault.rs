//! Failures that a user has asked for.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Id, Name, Single, Whole, World};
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
}

impl FaultType {
    pub const fn name(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::RateLimit => "rate_limit",
            Self::Delay => "delay",
            Self::LostResponse => "lost_response",
            Self::Malformed => "malformed",
        }
    }
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
pub struct FaultEffect {
    /// With `error` and `rate_limit` the call has no effect. With the others it has.
    #[serde(rename = "type")]
    pub kind: FaultType,
    /// For `error`: 500 (the default) or 503.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub status: Option<u16>,
    /// For `delay`, which needs it.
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
    /// A method's name, or a prefix that ends in `*`.
    pub method: Name,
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
        let drawn = self.new_id().as_bytes().first_chunk().copied().map_or(0, u32::from_le_bytes);
        f64::from(drawn) / (f64::from(u32::MAX) + 1.0)
    }

    /// The oldest fault that fires on this call, which uses up one of its times.
    pub fn take_fault(&mut self, method: &str) -> Result<Option<FaultEffect>> {
        let faults = self.single::<Vec<Fault>>()?;
        let fires =
            |it: &&Fault| it.method.is_pattern_of(method) && it.probability.is_none_or(|chance| self.roll() < chance);
        let Some(fault) = faults.iter().find(fires) else { return Ok(None) };
        if let Some(left) = fault.times.map(|times| times.get().saturating_sub(1)) {
            let mut faults = Vec::clone(&faults);
            faults.retain(|other| other.id != fault.id || left > 0);
            faults.iter_mut().filter(|other| other.id == fault.id).for_each(|it| it.times = Some(Times::clamped(left)));
            self.set_single(&faults)?;
        }
        Ok(Some(fault.effect))
    }
}
