//! Request shapes that several methods take.

use std::collections::BTreeSet;

use schemars::JsonSchema;
use serde::{Deserialize, Deserializer};

use crate::json::Object;
use crate::problem::Problem;
use crate::rpc::Example;
use crate::world::{Id, JobKey, Name, inline_schema};

pub const SEEDED_JOB: Example = Example::of(r#"{"identity": {"external": "CCC-2026-04817"}}"#);

#[derive(Deserialize)]
struct IdentityFields {
    id: Option<Id>,
    external: Option<Name>,
}

#[derive(Deserialize)]
#[serde(try_from = "Object<IdentityFields>")]
pub struct Identity(pub JobKey);

inline_schema!(Identity, {
    "title": "JobIdentity",
    "description": "Names a job by exactly one of `id` and `external`, the repairer's own reference.",
    "oneOf": [
        { "type": "object", "required": ["id"], "properties": {
            "id": { "type": "string", "format": "uuid", "description": "The id that the sandbox gave the job." }
        } },
        { "type": "object", "required": ["external"], "properties": {
            "external": { "type": "string", "minLength": 1, "description": "Your own reference for the job." }
        } }
    ]
});

impl TryFrom<Object<IdentityFields>> for Identity {
    type Error = &'static str;

    fn try_from(Object(fields): Object<IdentityFields>) -> Result<Self, Self::Error> {
        match (fields.id, fields.external) {
            (Some(id), None) => Ok(Self(JobKey::Id(id))),
            (None, Some(external)) => Ok(Self(JobKey::External(external))),
            (Some(_), Some(_)) => Err("has both id and external; keep one"),
            (None, None) => Err("has neither id nor external; give one"),
        }
    }
}

#[derive(Deserialize, JsonSchema)]
pub struct JobRef {
    pub identity: Identity,
}

// A field of an update: absent keeps the old value, and null clears it.
#[derive(Clone, Debug, Default, PartialEq, JsonSchema)]
#[schemars(inline, with = "Option<T>")]
pub enum Patch<T> {
    #[default]
    Keep,
    Clear,
    Set(T),
}

impl<T> Patch<T> {
    /// Nothing if the old value stays.
    pub fn change(self) -> Option<Option<T>> {
        match self {
            Self::Keep => None,
            Self::Clear => Some(None),
            Self::Set(value) => Some(Some(value)),
        }
    }

    pub fn apply_to(self, field: &mut Option<T>) {
        if let Some(value) = self.change() {
            *field = value;
        }
    }
}

impl Patch<Name> {
    /// Forms send an empty string for what was emptied.
    pub fn clear_if_blank<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Name::unless_blank(deserializer)?.map_or(Self::Clear, Self::Set))
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Patch<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Option::deserialize(deserializer)?.map_or(Self::Clear, Self::Set))
    }
}

/// Refuses `lines` that name a part twice.
pub fn check_each_part_once(part_ids: impl Iterator<Item = Id>) -> Result<(), Problem> {
    let mut seen = BTreeSet::new();
    match part_ids.enumerate().find(|(_, part_id)| !seen.insert(*part_id)) {
        Some((index, _)) => {
            Err(Problem::in_field(format!("lines[{index}].part_id"), "is given twice; give each part once"))
        }
        None => Ok(()),
    }
}
