//! What a fault does to an event: an extra delivery, or another form of the event itself.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use serde_json::value::{RawValue, to_raw_value};

use super::{Attempt, Envelope, Event, Signed, TOLERANCE_MILLIS, signature};
use crate::assets::Assets;
use crate::problem::{Problem, Result};
use crate::world::{FaultType, Id, Meets, parse_row, reshape};

/// What a fault did to an event.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct Disturbance {
    pub fault: FaultType,
    /// How the consumer answered the extra delivery. Null until then, and for a fault that sends none.
    pub attempt: Option<Attempt>,
    /// For `swapped_events`: the later event that went first, if one came in time.
    pub overtaken_by: Option<Id>,
}

impl Event {
    /// Nothing unless a fault changes its record.
    pub(super) fn reshaped(&self, assets: &Assets) -> Result<Option<Self>> {
        let Some(fault) = self.fault().filter(|it| it.meets() == Meets::Records) else { return Ok(None) };
        let mut record = parse_row(self.data.get())?;
        reshape(fault, &mut record, self.kind.name(), assets)?;
        Ok(Some(Self { data: to_raw_value(&record).map_err(Problem::internal)?, ..self.clone() }))
    }
}

fn with_keys_reversed(value: Value) -> Value {
    match value {
        Value::Array(items) => items.into_iter().map(with_keys_reversed).collect(),
        Value::Object(fields) => fields.into_iter().rev().map(|(key, it)| (key, with_keys_reversed(it))).collect(),
        plain => plain,
    }
}

/// Escapes what other JSON writers do. None of these can stand outside a string.
fn with_more_escapes(json: &str) -> String {
    let mut escaped = String::new();
    for c in json.chars() {
        if c.is_ascii() && !"/<>&'".contains(c) {
            escaped.push(c);
        } else {
            escaped.extend(c.encode_utf16(&mut [0; 2]).iter().map(|unit| format!("\\u{unit:04X}")));
        }
    }
    escaped
}

impl Envelope<'_> {
    /// The same JSON in other bytes, so that only a check of the raw body passes.
    pub(super) fn reformatted(self, secret: &str) -> Result<Signed> {
        let value = with_keys_reversed(serde_json::to_value(self).map_err(Problem::internal)?);
        // The type's dot is escaped too, so that every body has an escape.
        let [plain, escaped] = [".", "\\u002E"].map(|dot| format!("\"{}\"", self.event_type.replace('.', dot)));
        let body = with_more_escapes(&format!("{value:#}\n")).replace(&format!(": {plain}"), &format!(": {escaped}"));
        Ok(Signed { signature: signature(secret, body.as_bytes())?, body })
    }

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
