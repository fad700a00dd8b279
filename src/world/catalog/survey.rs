//! Tells which of many jobs have a part that no supplier offers, without making each one's basket.

use std::collections::BTreeMap;

use super::basket::matched;
use super::matching::Matcher;
use super::vehicles::lookup_for;
use crate::problem::Result;
use crate::world::{CatalogPart, Job, Listing, PartStage, World};

/// Jobs with their numbers, by vehicle. Those of one vehicle share its catalogue, and match each name once.
#[derive(Default)]
pub(in crate::world) struct OfferSurvey(BTreeMap<String, Vec<(u64, Job)>>);

impl OfferSurvey {
    pub fn add(&mut self, number: u64, mut job: Job) {
        job.parts.retain(|part| part.stage == PartStage::Estimated);
        if job.parts.is_empty() {
            return;
        }
        (job.images, job.claim_number, job.number) = (Vec::new(), None, None);
        let vehicle = job.vehicle.as_ref();
        let key = format!("{:?}", (vehicle.and_then(lookup_for), vehicle.and_then(|it| it.model.as_deref())));
        self.0.entry(key).or_default().push((number, job));
    }

    /// The numbers of the jobs whose basket would have an unmatched part, in no order.
    pub fn lacking(self, world: &World) -> Result<Vec<u64>> {
        let mut numbers = Vec::new();
        for jobs in self.0.into_values() {
            let parts = jobs.first().map(|(_, job)| world.fitting_parts(job)).transpose()?.unwrap_or_default();
            let (matcher, mut known) = (Matcher::new(&parts), BTreeMap::new());
            for (number, job) in &jobs {
                for part in &job.parts {
                    let asked = (part.name.as_deref(), part.number.as_deref(), part.quantity.get());
                    let find = || (!matcher.is_empty()).then(|| matched(job, part, &matcher).ok()).flatten();
                    let found = *known.entry(asked).or_insert_with(find);
                    if found.map_or(Ok(true), |found| is_sold_out(world, job, found, &parts))? {
                        numbers.push(*number);
                        break;
                    }
                }
            }
        }
        Ok(numbers)
    }
}

fn is_sold_out(world: &World, job: &Job, part: &CatalogPart, fitting: &[CatalogPart]) -> Result<bool> {
    // The job knows by name what was dropped. Only the orders tell which number it had, and reading them is slow.
    let may_lack = |listing: &Listing| {
        job.out_of_stock.iter().any(|it| it.supplier_id == listing.supplier_id && it.name == *part.name)
    };
    if !part.offers.iter().all(may_lack) {
        return Ok(false);
    }
    let shortages = world.shortages(job, fitting)?;
    Ok(part.offers.iter().all(|listing| shortages.include(listing.supplier_id, &part.part_number)))
}
