//! Small values that check themselves as they are read, so that a complaint gets the field's path.

use std::borrow::Cow;
use std::fmt;
use std::ops::Deref;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use uuid::Uuid;

use crate::limits;
use crate::problem::quoted;

/// Gives a type a JSON Schema that is written out wherever the type is used.
macro_rules! inline_schema {
    ($type:ty, $schema:tt) => {
        impl schemars::JsonSchema for $type {
            fn inline_schema() -> bool {
                true
            }
            fn schema_name() -> std::borrow::Cow<'static, str> {
                stringify!($type).into()
            }
            fn json_schema(_: &mut schemars::SchemaGenerator) -> schemars::Schema {
                schemars::json_schema!($schema)
            }
        }
    };
}
pub(crate) use inline_schema;

/// A field that format 1 lacks is stored only when it says something, so that a full world still fits its limit.
pub fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// A UUID, read in either letter case and written in lower case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Id(Uuid);

inline_schema!(Id, { "type": "string", "format": "uuid" });

impl Id {
    pub const NOBODY: Self = Self(Uuid::nil());

    pub fn from_random_bytes(bytes: [u8; 16]) -> Self {
        Self(uuid::Builder::from_random_bytes(bytes).into_uuid())
    }

    pub fn parse(text: &str) -> Option<Self> {
        Uuid::try_parse(text.trim()).ok().map(Self)
    }

    pub fn as_bytes(&self) -> &[u8; 16] {
        self.0.as_bytes()
    }

    /// The 32 hex digits without dashes.
    pub fn hex(self) -> String {
        self.0.simple().to_string()
    }
}

impl fmt::Display for Id {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl Serialize for Id {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.0.hyphenated().encode_lower(&mut Uuid::encode_buffer()))
    }
}

impl<'de> Deserialize<'de> for Id {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = String::deserialize(deserializer)?;
        Self::parse(&text).ok_or_else(|| D::Error::custom(format!("{} is not a UUID", quoted(&text))))
    }
}

/// Text that identifies something: trimmed, not blank and not huge.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String")]
pub struct Name(String);

inline_schema!(Name, { "type": "string", "minLength": 1, "maxLength": limits::NAME_CHARS });

impl TryFrom<String> for Name {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        // Text copied from a page or a spreadsheet often brings invisible characters along.
        match text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}')) {
            "" => Err("must not be blank".into()),
            name if name.chars().count() > limits::NAME_CHARS => {
                Err(format!("must be at most {} characters", limits::NAME_CHARS))
            }
            name if name.len() == text.len() => Ok(Self(text)),
            name => Ok(Self(name.into())),
        }
    }
}

impl Name {
    /// Whether it is this name, or a start of it followed by `*`.
    pub fn is_pattern_of(&self, name: &str) -> bool {
        self.0.strip_suffix('*').map_or(self.0 == name, |prefix| name.starts_with(prefix))
    }

    /// For an optional field: forms send an empty string for what was not filled in.
    pub fn unless_blank<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Self>, D::Error> {
        let text = Option::<String>::deserialize(deserializer)?.filter(|text| !text.trim().is_empty());
        text.map(Self::try_from).transpose().map_err(D::Error::custom)
    }
}

impl Deref for Name {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// A whole number within bounds. `2.0` is whole, as in JSON Schema.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Whole<const MIN: u32, const MAX: u32>(u32);

pub type Quantity = Whole<1, 9999>;

impl<const MIN: u32, const MAX: u32> Whole<MIN, MAX> {
    pub fn clamped(number: u32) -> Self {
        Self(number.max(MIN).min(MAX))
    }

    pub fn get(self) -> u32 {
        self.0
    }
}

impl<const MIN: u32, const MAX: u32> Default for Whole<MIN, MAX> {
    fn default() -> Self {
        Self(MIN)
    }
}

#[expect(clippy::cast_possible_truncation, clippy::cast_sign_loss, reason = "the range is checked first")]
fn whole_within(number: f64, min: u32, max: u32) -> Result<u32, String> {
    if number.fract() == 0.0 && (f64::from(min)..=f64::from(max)).contains(&number) {
        return Ok(number as u32);
    }
    Err(format!("must be a whole number from {min} to {max}"))
}

impl<'de, const MIN: u32, const MAX: u32> Deserialize<'de> for Whole<MIN, MAX> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        whole_within(f64::deserialize(deserializer)?, MIN, MAX).map(Self).map_err(D::Error::custom)
    }
}

impl<const MIN: u32, const MAX: u32> JsonSchema for Whole<MIN, MAX> {
    fn inline_schema() -> bool {
        true
    }

    fn schema_name() -> Cow<'static, str> {
        format!("Whole{MIN}To{MAX}").into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({ "type": "integer", "minimum": MIN, "maximum": MAX })
    }
}

/// How likely something is, from 0 to 1. `true` and `false` are read as those two.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub struct Chance(f64);

inline_schema!(Chance, { "type": "number", "minimum": 0, "maximum": 1 });

impl Chance {
    /// `roll` is any `u32`, each as likely as the next.
    pub fn is_met_by(self, roll: u32) -> bool {
        f64::from(roll) / (f64::from(u32::MAX) + 1.0) < self.0
    }
}

impl<'de> Deserialize<'de> for Chance {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let chance = match serde_json::Value::deserialize(deserializer)? {
            serde_json::Value::Null => Some(0.0),
            serde_json::Value::Bool(always) => Some(u8::from(always).into()),
            other => other.as_f64().filter(|it| (0.0..=1.0).contains(it)),
        };
        chance.map(Self).ok_or_else(|| D::Error::custom("must be a chance from 0 (never) to 1 (always)"))
    }
}
