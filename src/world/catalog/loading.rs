//! Stores a document's vehicles. There may be 190,000, whose three rows each would not fit into memory together.

use std::collections::BTreeSet;

use super::vehicles::shared_vehicle;
use crate::problem::Result;
use crate::world::{CatalogVehicle, Indexed, Job, Packed, Put, Record, Vehicle, World, lookup_rows, record_key};

const PORTION_BYTES: usize = 64 * 1024;

/// The rows that identify it.
fn small_rows(number: u64, vehicle: &CatalogVehicle) -> Result<Vec<(String, String)>> {
    let mut rows = lookup_rows(number, vehicle)?;
    rows.push(vehicle.label_row(number)?);
    Ok(rows)
}

fn put_all(vehicles: &[Packed<CatalogVehicle>], put: Put) -> Result<()> {
    let (mut rows, mut bytes) = (Vec::new(), 0_usize);
    for (number, packed) in (1..).zip(vehicles) {
        rows.extend(small_rows(number, &packed.unpack()?)?);
        rows.push((record_key(CatalogVehicle::KIND, number), packed.text().into()));
        bytes = bytes.saturating_add(packed.text().len());
        if bytes > PORTION_BYTES {
            put(&std::mem::take(&mut rows))?;
            bytes = 0;
        }
    }
    put(&rows)
}

impl World<'_> {
    /// Until the commit, only those that the jobs may need can be identified.
    pub(in crate::world) fn load_vehicles(
        &mut self,
        vehicles: Vec<Packed<CatalogVehicle>>,
        jobs: &[Packed<Job>],
    ) -> Result<()> {
        if vehicles.is_empty() {
            return Ok(());
        }
        let mut needed = BTreeSet::new();
        for job in jobs {
            for lookup in job.unpack()?.vehicle.iter().filter(|it| it.make.is_none()).flat_map(Vehicle::lookups) {
                // An imported vehicle takes the place of a shared one with its chassis number.
                needed.extend(shared_vehicle(&lookup)?.iter().flat_map(|it| it.lookups()));
                needed.insert(lookup);
            }
        }
        for (number, packed) in (1..).zip(&vehicles) {
            let vehicle = packed.unpack()?;
            self.count_in::<CatalogVehicle>(packed.text().len())?;
            self.regroup(number, &[], &vehicle)?;
            if !needed.is_empty() && vehicle.lookups().iter().any(|lookup| needed.contains(lookup)) {
                small_rows(number, &vehicle)?.into_iter().for_each(|(key, text)| self.write_row(key, Some(text)));
            }
        }
        self.write_late(Box::new(move |put| put_all(&vehicles, put)));
        Ok(())
    }
}
