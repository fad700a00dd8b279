//! What can be bought for a job. A basket is never stored: it follows from the job and the catalogue.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::matching::Matcher;
use super::{
    CatalogPart, Condition, Directory, Id, Job, Listing, Money, Name, Named, Part, PartStage, Quantity, Role, World,
    derived_id,
};
use crate::problem::Result;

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
            quantity: part.quantity,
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
    /// Estimated parts with no offer: unknown, ambiguous or not stocked.
    pub unmatched_part_ids: Vec<Id>,
}

impl World<'_> {
    /// The parts that fit a job's vehicle, with the listings of this world's suppliers.
    fn fitting_parts(&self, job: &Job) -> Result<Vec<CatalogPart>> {
        let directory = self.single::<Directory>()?;
        let vehicle = job.vehicle.as_ref().map(|vehicle| self.catalog_for(vehicle)).transpose()?.flatten();
        let mut parts = vehicle.map(|vehicle| vehicle.parts.clone()).unwrap_or_default();
        for part in &mut parts {
            part.offers.retain(|listing| directory.business_in_role(listing.supplier_id, Role::Supplier).is_some());
        }
        Ok(parts)
    }

    pub fn search_catalog(&self, job: &Job, query: &str) -> Result<Vec<CatalogPart>> {
        let parts = self.fitting_parts(job)?;
        Ok(Matcher::new(&parts).search(query).into_iter().cloned().collect())
    }

    /// Offers for all of a job's parts, ordered or not.
    pub(super) fn offers(&self, job: &Job) -> Result<Vec<Offer>> {
        let parts = self.fitting_parts(job)?;
        let matcher = Matcher::new(&parts);
        let mut offers = Vec::new();
        for part in &job.parts {
            if let Some(found) = matcher.find(part.name.as_deref(), part.number.as_deref()) {
                offers.extend(found.offers.iter().map(|listing| Offer::new(part, found, listing)));
            }
        }
        Ok(offers)
    }

    pub fn basket(&self, job: &Job) -> Result<Basket> {
        let estimated = job.parts.iter().filter(|part| part.stage == PartStage::Estimated);
        let mut unmatched_part_ids: Vec<_> = estimated.map(|part| part.id).collect();
        let mut offers = self.offers(job)?;
        offers.retain(|offer| unmatched_part_ids.contains(&offer.part_id));
        unmatched_part_ids.retain(|id| offers.iter().all(|offer| offer.part_id != *id));

        let directory = self.single::<Directory>()?;
        let offering = directory.businesses.iter().filter(|it| offers.iter().any(|offer| offer.supplier_id == it.id));
        let suppliers = offering.map(|it| Named { id: it.id, name: it.name.clone() }).collect();
        Ok(Basket { offers, suppliers, unmatched_part_ids })
    }
}
