//! The extra delivery that a fault sends ahead of an event.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use super::{Attempt, Envelope, Signed, TOLERANCE_MILLIS};
use crate::problem::{Problem, Result};
use crate::world::{FaultType, Id};

/// What a fault did to an event.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct Disturbance {
    pub fault: FaultType,
    /// How the consumer answered the extra delivery. Null until then, and for `swapped_events`, which sends none.
    pub attempt: Option<Attempt>,
    /// For `swapped_events`: the later event that went first, if one came in time.
    pub overtaken_by: Option<Id>,
}

impl Envelope<'_> {
    /// All but a duplicate take `other_id`, so that a consumer can't get by on deduplication.
    pub fn disturbed(self, fault: FaultType, other_id: Id, secret: &str) -> Result<Signed> {
        let other = Self { id: other_id, ..self };
        match fault {
            FaultType::TamperedEvent => {
                Ok(Signed { signature: self.signed(secret)?.signature, ..other.signed(secret)? })
            }
            FaultType::UnsignedEvent => Ok(Signed { signature: String::new(), ..other.signed(secret)? }),
            FaultType::StaleEvent => {
                Self { timestamp: self.timestamp.plus_millis(-2 * TOLERANCE_MILLIS), ..other }.signed(secret)
            }
            FaultType::UnknownEvent => {
                let data = RawValue::from_string(format!(r#"{{"id":"{other_id}"}}"#)).map_err(Problem::internal)?;
                Envelope { event_type: "later_release.added", data: &data, ..other }.signed(secret)
            }
            _ => self.signed(secret),
        }
    }
}
