//! Why a part gets no offer, and what to do about it.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::matching::{Miss, MissReason};
use crate::world::{CatalogPart, Id, Name, Part};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum UnmatchedReason {
    UnknownVehicle,
    UnknownPart,
    Ambiguous,
    NumberConflict,
    NotStocked,
    OutOfStock,
    QuantityConflict,
    SeveralParts,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct Candidate {
    pub name: Name,
    pub part_number: Name,
}

impl From<&CatalogPart> for Candidate {
    fn from(part: &CatalogPart) -> Self {
        Self { name: part.name.clone(), part_number: part.part_number.clone() }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct Unmatched {
    pub part_id: Id,
    pub reason: UnmatchedReason,
    /// The cause and the way out, in words.
    pub message: String,
    /// The nearest catalogue parts, best first.
    pub candidates: Vec<Candidate>,
}

impl Unmatched {
    pub(super) fn new(part: &Part, reason: UnmatchedReason, nearest: &[&CatalogPart]) -> Self {
        let do_without = match part.kept {
            0 => "Delete it to complete the job.".into(),
            kept => format!("Set its quantity to the {kept} already bought to complete the job."),
        };
        let message = match reason {
            UnmatchedReason::UnknownVehicle => {
                "The catalogue has no parts for this job's vehicle. Set a known one with repairer.jobs.update.".into()
            }
            UnmatchedReason::UnknownPart => {
                "No catalogue part has this name or number. Update or delete the part.".into()
            }
            UnmatchedReason::Ambiguous => {
                "Several parts fit. Update it with the side, the position or the number.".into()
            }
            UnmatchedReason::NumberConflict => {
                "The name and the number are of different parts. Update one of them.".into()
            }
            UnmatchedReason::NotStocked => format!("No supplier sells this part. {do_without}"),
            UnmatchedReason::OutOfStock => format!("Each supplier of this part has run out. {do_without}"),
            UnmatchedReason::QuantityConflict => "Update the quantity, or take the count out of the name.".into(),
            UnmatchedReason::SeveralParts => {
                "The name lists several parts. Update it to one of them, and add the others as separate parts.".into()
            }
        };
        Self { part_id: part.id, reason, message, candidates: nearest.iter().copied().map(Into::into).collect() }
    }

    pub(super) fn miscounted(part: &Part, stated: u32, found: &CatalogPart) -> Self {
        let plain = Self::new(part, UnmatchedReason::QuantityConflict, &[found]);
        let quantity = part.quantity.get();
        Self { message: format!("The name says {stated}, but the quantity is {quantity}. {}", plain.message), ..plain }
    }

    pub(super) fn missed(part: &Part, miss: &Miss) -> Self {
        let reason = match miss.reason {
            MissReason::Unknown => UnmatchedReason::UnknownPart,
            MissReason::Ambiguous => UnmatchedReason::Ambiguous,
            MissReason::NumberConflict => UnmatchedReason::NumberConflict,
            MissReason::Several => UnmatchedReason::SeveralParts,
        };
        Self::new(part, reason, &miss.candidates)
    }
}
