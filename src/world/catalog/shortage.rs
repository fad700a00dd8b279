//! What suppliers have run out of for a job: the catalogue parts that they dropped from its orders.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::basket::offer_id;
use crate::problem::Result;
use crate::world::{CatalogPart, CatalogVehicle, Condition, Id, Job, Line, Offer, World, shared_vehicles};

/// Suppliers, each with a part number.
pub(in crate::world) struct Shortages(BTreeSet<(Id, String)>);

impl Shortages {
    pub fn include(&self, supplier_id: Id, part_number: &str) -> bool {
        !self.0.is_empty() && self.0.contains(&(supplier_id, part_number.into()))
    }

    pub fn withholds(&self, offer: &Offer) -> bool {
        self.include(offer.supplier_id, &offer.part_number)
    }
}

/// A line has no part number, but its offer's id is made from one.
fn is_for(line: &Line, supplier_id: Id, part: &CatalogPart) -> bool {
    let gives_its_id = |condition| offer_id(line.part_id, supplier_id, condition, &part.part_number) == line.offer_id;
    line.name == part.name && Condition::ALL.into_iter().any(gives_its_id)
}

impl World<'_> {
    /// `fitting` are the parts for the job's vehicle.
    pub(super) fn shortages(&self, job: &Job, fitting: &[CatalogPart]) -> Result<Shortages> {
        let (mut found, mut namesakes) = (BTreeSet::new(), Vec::new());
        let orders = if job.out_of_stock.is_empty() { Vec::new() } else { self.orders_of(job.id)? };
        for order in &orders {
            for line in &order.dropped_lines {
                if let Some(part) = fitting.iter().find(|part| is_for(line, order.supplier_id, part)) {
                    found.insert((order.supplier_id, part.part_number.to_string()));
                } else if fitting.iter().any(|part| part.name == line.name) {
                    namesakes.push((order.supplier_id, line));
                }
            }
        }
        if !namesakes.is_empty() {
            // Unless it was for another vehicle, the line is from a document with ids of its own, and goes by its name.
            let imported = self.all::<CatalogVehicle>().map(|it| it.map(|(_, vehicle)| Rc::new(vehicle)));
            for vehicle in shared_vehicles()?.into_iter().map(Ok).chain(imported) {
                let vehicle = vehicle?;
                namesakes.retain(|(supplier_id, line)| !vehicle.parts.iter().any(|it| is_for(line, *supplier_id, it)));
            }
            for (supplier_id, line) in namesakes {
                let named = fitting.iter().filter(|part| part.name == line.name);
                found.extend(named.map(|part| (supplier_id, part.part_number.to_string())));
            }
        }
        Ok(Shortages(found))
    }
}
