//! What can be bought for a job. A basket is never stored: it follows from the job and the catalogue.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::matching::{Matcher, Miss, MissReason};
use crate::problem::Result;
use crate::world::{
    CatalogPart, Condition, Directory, FaultType, Id, Job, Listing, Money, Name, Named, Part, PartStage, Quantity,
    Role, Time, World, derived_id,
};

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct Offer {
    /// The same from read to read.
    pub id: Id,
    pub part_id: Id,
    pub supplier_id: Id,
    pub name: Name,
    pub part_number: Name,
    pub condition: Condition,
    pub quantity: Quantity,
    /// Includes GST.
    pub unit_price: Money,
    pub lead_time_days: u32,
}

impl Offer {
    fn new(part: &Part, matched: &CatalogPart, listing: &Listing) -> Self {
        let condition = listing.condition.name().as_bytes();
        Self {
            id: derived_id(&[
                part.id.as_bytes(),
                listing.supplier_id.as_bytes(),
                condition,
                matched.part_number.as_bytes(),
            ]),
            part_id: part.id,
            supplier_id: listing.supplier_id,
            name: matched.name.clone(),
            part_number: matched.part_number.clone(),
            condition: listing.condition,
            quantity: part.needed(),
            unit_price: listing.unit_price,
            lead_time_days: listing.lead_time_days.get(),
        }
    }

    pub fn total(&self) -> Money {
        self.unit_price.times(self.quantity)
    }
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct Basket {
    /// For the parts that are still `estimated`.
    pub offers: Vec<Offer>,
    /// Those that made an offer.
    pub suppliers: Vec<Named>,
    /// Estimated parts that no supplier offers. `unmatched` says why.
    pub unmatched_part_ids: Vec<Id>,
    pub unmatched: Vec<Unmatched>,
    /// Those that have yet to answer for some part. Read the basket again for their offers.
    pub pending_suppliers: Vec<PendingSupplier>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum UnmatchedReason {
    UnknownVehicle,
    UnknownPart,
    Ambiguous,
    NumberConflict,
    NotStocked,
    OutOfStock,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct Candidate {
    pub name: Name,
    pub part_number: Name,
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
    fn new(part: &Part, reason: UnmatchedReason, nearest: &[&CatalogPart]) -> Self {
        let message = match reason {
            UnmatchedReason::UnknownVehicle => {
                "The catalogue has no parts for this job's vehicle. Set a known one with repairer.jobs.update."
            }
            UnmatchedReason::UnknownPart => "No catalogue part has this name or number. Update or delete the part.",
            UnmatchedReason::Ambiguous => "Several parts fit. Update it with the side, the position or the number.",
            UnmatchedReason::NumberConflict => "The name and the number are of different parts. Update one of them.",
            UnmatchedReason::NotStocked => "No supplier sells this part. Delete it to complete the job.",
            UnmatchedReason::OutOfStock => "Each supplier of this part has run out. Delete it to complete the job.",
        };
        let candidate = |it: &&CatalogPart| Candidate { name: it.name.clone(), part_number: it.part_number.clone() };
        Self { part_id: part.id, reason, message: message.into(), candidates: nearest.iter().map(candidate).collect() }
    }

    fn missed(part: &Part, miss: &Miss) -> Self {
        let reason = match miss.reason {
            MissReason::Unknown => UnmatchedReason::UnknownPart,
            MissReason::Ambiguous => UnmatchedReason::Ambiguous,
            MissReason::NumberConflict => UnmatchedReason::NumberConflict,
        };
        Self::new(part, reason, &miss.candidates)
    }
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct PendingSupplier {
    pub id: Id,
    pub name: Name,
    /// When all of its offers will be in, on the world's clock.
    pub expected_at: Time,
}

/// What is on offer for an estimated part, now or later.
fn offers_for(job: &Job, part: &Part, matcher: &Matcher) -> std::result::Result<Vec<Offer>, Unmatched> {
    let found = matcher.find(part.name.as_deref(), part.number.as_deref());
    let found = found.map_err(|miss| Unmatched::missed(part, &miss))?;
    let in_stock = found.offers.iter().filter(|listing| !job.is_out_of_stock(listing.supplier_id, &found.name));
    let offers: Vec<_> = in_stock.map(|listing| Offer::new(part, found, listing)).collect();
    if offers.is_empty() {
        let reason = if found.offers.is_empty() { UnmatchedReason::NotStocked } else { UnmatchedReason::OutOfStock };
        return Err(Unmatched::new(part, reason, &[found]));
    }
    Ok(offers)
}

impl World<'_> {
    /// The parts that fit a job's vehicle, with the listings of this world's suppliers.
    fn fitting_parts(&self, job: &Job) -> Result<Vec<CatalogPart>> {
        let directory = self.single::<Directory>()?;
        let vehicle = job.vehicle.as_ref().map(|vehicle| self.catalog_for(vehicle)).transpose()?.flatten();
        let mut parts = vehicle.map(|vehicle| vehicle.parts.clone()).unwrap_or_default();
        for part in &mut parts {
            part.offers.retain(|listing| directory.business_in_role(listing.supplier_id, Role::Supplier).is_some());
            for listing in part.offers.iter_mut().filter(|_| self.is_met_by(FaultType::OddCents)) {
                listing.unit_price = listing.unit_price.with_odd_cents();
            }
        }
        Ok(parts)
    }

    pub fn search_catalog(&self, job: &Job, query: &str) -> Result<Vec<CatalogPart>> {
        let parts = self.fitting_parts(job)?;
        Ok(Matcher::new(&parts).search(query).into_iter().cloned().collect())
    }

    /// Offers for all of a job's parts, ordered or not.
    pub(in crate::world) fn offers(&self, job: &Job) -> Result<Vec<Offer>> {
        let parts = self.fitting_parts(job)?;
        let matcher = Matcher::new(&parts);
        let mut offers = Vec::new();
        for part in &job.parts {
            if let Ok(found) = matcher.find(part.name.as_deref(), part.number.as_deref()) {
                offers.extend(found.offers.iter().map(|listing| Offer::new(part, found, listing)));
            }
        }
        Ok(offers)
    }

    pub fn basket(&self, job: &Job) -> Result<Basket> {
        let (parts, directory) = (self.fitting_parts(job)?, self.single::<Directory>()?);
        let matcher = Matcher::new(&parts);
        let (mut offers, mut unmatched, mut awaited) = (Vec::new(), Vec::new(), Vec::new());
        for part in job.parts.iter().filter(|part| part.stage == PartStage::Estimated) {
            match offers_for(job, part, &matcher) {
                Err(_) if parts.is_empty() => {
                    unmatched.push(Unmatched::new(part, UnmatchedReason::UnknownVehicle, &[]));
                }
                Err(miss) => unmatched.push(miss),
                Ok(found) => {
                    for offer in found {
                        match self.awaited_quote(&directory, part, offer.supplier_id) {
                            Some(at) => awaited.push((offer.supplier_id, at)),
                            None => offers.push(offer),
                        }
                    }
                }
            }
        }

        let offering = directory.businesses.iter().filter(|it| offers.iter().any(|offer| offer.supplier_id == it.id));
        let suppliers = offering.map(|it| Named { id: it.id, name: it.name.clone() }).collect();
        let pending_suppliers = directory.businesses.iter().filter_map(|it| {
            let expected_at = awaited.iter().filter(|(id, _)| *id == it.id).map(|(_, at)| *at).max()?;
            Some(PendingSupplier { id: it.id, name: it.name.clone(), expected_at })
        });
        let pending_suppliers = pending_suppliers.collect();
        let unmatched_part_ids = unmatched.iter().map(|it| it.part_id).collect();
        Ok(Basket { offers, suppliers, unmatched_part_ids, unmatched, pending_suppliers })
    }
}
