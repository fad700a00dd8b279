//! Failures that a user has asked for.

mod firing;
mod kind;
mod reshaping;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub use self::firing::{CallTraits, Firing, Onset};
pub use self::kind::{FaultType, Meets};
pub use self::reshaping::{NULLABLE_FIELDS, reshape};
use super::{Id, Name, Single, Whole, is_default};
use crate::limits;
use crate::problem::{Problem, Result};

#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
pub struct FaultEffect {
    /// The manual's page on controls says what each type meets and does.
    #[serde(rename = "type")]
    pub kind: FaultType,
    /// For `error`: 500 (the default) or 503.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub status: Option<u16>,
    /// For `delay`, which needs it. For `swapped_events` and `early_event`, the hold: 500 if left out. For `outage`
    /// and `late_quotes`, how long they last: 3,000 and 1,500.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ms: Option<Whole<0, { limits::DELAY_MILLIS }>>,
    /// For `rate_limit` and `retry_after_date`: 1 if left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub retry_after_seconds: Option<Whole<1, 3600>>,
}

impl FaultEffect {
    pub fn millis(self) -> u32 {
        self.ms.map_or(self.kind.usual_millis(), Whole::get)
    }
}

pub type Times = Whole<1, 1_000_000>;

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct Fault {
    /// What `faults.delete` names it by.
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
    /// What it does.
    pub effect: FaultEffect,
    /// How many more times it fires. Null is until it is deleted.
    pub times: Option<Times>,
    /// The chance that it fires on a call. Null is always.
    pub probability: Option<f64>,
    /// Present while it is under way, as during an outage.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub onset: Option<Onset>,
}

impl Single for Vec<Fault> {
    const KEY: &str = "faults";
}

impl Fault {
    pub fn meets_events(&self) -> bool {
        let meets = self.effect.kind.meets();
        meets == Meets::Events || (meets == Meets::Records && self.event_type.is_some())
    }

    /// `prefix` goes before the path of a faulty field.
    pub fn check(&self, prefix: &str) -> Result<()> {
        if let Meets::Only(methods) = self.effect.kind.meets()
            && !methods.iter().any(|method| self.method.is_pattern_of(method))
        {
            let complaint = format!("this effect meets only {}; leave method out", methods.join(" and "));
            return Err(Problem::in_field(format!("{prefix}method"), complaint));
        }
        let (field, complaint) = match self.effect {
            FaultEffect { kind: FaultType::Error, status: Some(status), .. } if ![500, 503].contains(&status) => {
                ("effect.status", "must be 500 or 503; for a 429 use the type rate_limit")
            }
            FaultEffect { kind: FaultType::Delay, ms: None, .. } => ("effect.ms", "is missing; a delay needs it"),
            _ if self.meets_events() && &*self.method != "*" => {
                ("method", "is for calls, and this effect meets events; choose them with event_type instead")
            }
            _ if !self.meets_events() && self.event_type.is_some() => {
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
