//! What can be bought for a job. A basket is never stored: it follows from the job and the catalogue.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::matching::{self, Matcher};
use crate::problem::Result;
use crate::world::{
    Candidate, CatalogPart, Condition, Directory, FaultType, Id, Job, JobKey, Line, Listing, Money, Name, Named, Order,
    Part, PartStage, Quantity, Role, Shortages, Time, Unmatched, UnmatchedReason, World, derived_id,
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

pub(super) fn offer_id(part_id: Id, supplier_id: Id, condition: Condition, part_number: &str) -> Id {
    derived_id(&[part_id.as_bytes(), supplier_id.as_bytes(), condition.name().as_bytes(), part_number.as_bytes()])
}

impl Offer {
    fn new(part: &Part, matched: &CatalogPart, listing: &Listing) -> Self {
        Self {
            id: offer_id(part.id, listing.supplier_id, listing.condition, &matched.part_number),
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

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct PendingSupplier {
    pub id: Id,
    pub name: Name,
    /// When all of its offers will be in, on the world's clock.
    pub expected_at: Time,
}

/// What a catalogue part costs under `odd_cents`, in place of one of its usual prices.
#[derive(Clone, Debug, Deserialize)]
pub struct ChosenPrice {
    name: Name,
    usual: Money,
    price: Money,
}

/// The catalogue part that a job's part stands for, in the quantity that it has.
pub(super) fn matched<'a>(
    job: &Job,
    part: &Part,
    matcher: &Matcher<'a>,
) -> std::result::Result<&'a CatalogPart, Unmatched> {
    let found = matcher.find(part.name.as_deref(), part.number.as_deref());
    let found = found.map_err(|miss| Unmatched::missed(part, &miss))?;
    let model = job.vehicle.as_ref().and_then(|vehicle| vehicle.model.as_deref()).unwrap_or_default();
    let stated = part.name.as_deref().and_then(|name| matching::other_count(name, part.quantity.get(), found, model));
    stated.map_or(Ok(found), |stated| Err(Unmatched::miscounted(part, stated, found)))
}

/// What is on offer for an estimated part, now or later.
fn in_stock(part: &Part, found: &CatalogPart, shortages: &Shortages) -> std::result::Result<Vec<Offer>, Unmatched> {
    let offers = found.offers.iter().map(|listing| Offer::new(part, found, listing));
    let offers: Vec<_> = offers.filter(|offer| !shortages.withholds(offer)).collect();
    if offers.is_empty() {
        let reason = if found.offers.is_empty() { UnmatchedReason::NotStocked } else { UnmatchedReason::OutOfStock };
        return Err(Unmatched::new(part, reason, &[found]));
    }
    Ok(offers)
}

fn offered<'a>(
    job: &Job,
    part: &Part,
    matcher: &Matcher<'a>,
    shortages: &Shortages,
) -> std::result::Result<(&'a CatalogPart, Vec<Offer>), Unmatched> {
    if matcher.is_empty() {
        return Err(Unmatched::new(part, UnmatchedReason::UnknownVehicle, &[]));
    }
    let found = matched(job, part, matcher)?;
    Ok((found, in_stock(part, found, shortages)?))
}

impl World<'_> {
    /// The parts that fit a job's vehicle, with the listings of this world's suppliers.
    pub(super) fn fitting_parts(&self, job: &Job) -> Result<Vec<CatalogPart>> {
        let directory = self.single::<Directory>()?;
        let mut parts = job.vehicle.as_ref().map(|vehicle| self.parts_for(vehicle)).transpose()?.unwrap_or_default();
        for part in &mut parts {
            part.offers.retain(|listing| directory.business_in_role(listing.supplier_id, Role::Supplier).is_some());
            for listing in part.offers.iter_mut().filter(|_| self.is_met_by(FaultType::OddCents)) {
                let usual = listing.unit_price;
                let chosen = self.chosen_prices.iter().find(|it| it.name == part.name && it.usual == usual);
                listing.unit_price = chosen.map_or_else(|| usual.with_odd_cents(), |it| it.price);
            }
        }
        Ok(parts)
    }

    pub fn search_catalog(&self, job: &Job, query: &str) -> Result<Vec<CatalogPart>> {
        Ok(matching::search(self.fitting_parts(job)?, query))
    }

    /// True if both are names of one catalogue part.
    pub fn are_same_part(&self, job: &Job, one: &Part, other: &Part) -> Result<bool> {
        let parts = self.fitting_parts(job)?;
        let matcher = Matcher::new(&parts);
        let [one, other] = [one, other].map(|it| matcher.find(it.name.as_deref(), it.number.as_deref()).ok());
        Ok(one.zip(other).is_some_and(|(one, other)| one.part_number == other.part_number))
    }

    /// Offers for all of a job's parts, ordered or not, and what says which of them are withdrawn.
    pub(in crate::world) fn offers(&self, job: &Job) -> Result<(Vec<Offer>, Shortages)> {
        let parts = self.fitting_parts(job)?;
        let (matcher, mut offers) = (Matcher::new(&parts), Vec::new());
        for part in &job.parts {
            if let Ok(found) = matched(job, part, &matcher) {
                offers.extend(found.offers.iter().map(|listing| Offer::new(part, found, listing)));
            }
        }
        Ok((offers, self.shortages(job, &parts)?))
    }

    /// The first line of an order whose part another supplier offers too.
    pub fn replaceable_line(&self, order: &Order) -> Result<Option<Line>> {
        let (mut offers, shortages) = self.offers(&*self.job(order.repairer_id, &JobKey::Id(order.job_id))?)?;
        offers.retain(|offer| offer.supplier_id != order.supplier_id && !shortages.withholds(offer));
        Ok(order.lines.iter().find(|line| offers.iter().any(|offer| offer.part_id == line.part_id)).cloned())
    }

    /// What the basket would make of each of these, if they were the job's.
    pub fn would_match(&self, job: &Job, wanted: &[Part]) -> Result<Vec<std::result::Result<Candidate, Unmatched>>> {
        let parts = self.fitting_parts(job)?;
        let (matcher, shortages) = (Matcher::new(&parts), self.shortages(job, &parts)?);
        Ok(wanted.iter().map(|part| offered(job, part, &matcher, &shortages).map(|(it, _)| it.into())).collect())
    }

    pub fn basket(&self, job: &Job) -> Result<Basket> {
        let (parts, directory) = (self.fitting_parts(job)?, self.single::<Directory>()?);
        let (matcher, shortages) = (Matcher::new(&parts), self.shortages(job, &parts)?);
        let (mut offers, mut unmatched, mut awaited) = (Vec::new(), Vec::new(), Vec::new());
        for part in job.parts.iter().filter(|part| part.stage == PartStage::Estimated) {
            match offered(job, part, &matcher, &shortages) {
                Err(miss) => unmatched.push(miss),
                Ok((_, found)) => {
                    let quoted_at = self.awaited_quotes(&directory, part)?;
                    for offer in found {
                        match quoted_at.get(&offer.supplier_id) {
                            Some(at) => awaited.push((offer.supplier_id, *at)),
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
