//! Vehicles, the parts that fit them, and what suppliers ask for those parts.

use std::collections::BTreeMap;
use std::rc::Rc;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::matching::plain_code;
use crate::problem::{Code, Result, quoted};
use crate::world::{Id, Indexed, Money, Name, Record, Tallies, Tally, Whole, World, parse_row};

/// A vehicle that the catalogue doesn't know keeps what was given, and the rest is null.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub struct Vehicle {
    /// The VIN, or the frame number of a Japanese import.
    pub chassis_number: Option<Name>,
    pub plate: Option<Name>,
    pub make: Option<Name>,
    pub model: Option<Name>,
    pub year: Option<u16>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Condition {
    Oem,
    Aftermarket,
    Recycled,
}

impl Condition {
    pub const fn name(self) -> &'static str {
        match self {
            Self::Oem => "oem",
            Self::Aftermarket => "aftermarket",
            Self::Recycled => "recycled",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Area {
    Front,
    Side,
    Rear,
}

/// One supplier's price for a catalogue part.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct Listing {
    pub supplier_id: Id,
    pub condition: Condition,
    pub unit_price: Money,
    pub lead_time_days: Whole<0, 365>,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct CatalogPart {
    pub name: Name,
    pub part_number: Name,
    pub area: Option<Area>,
    /// Other names that it goes by.
    #[serde(default)]
    pub aliases: Vec<Name>,
    #[serde(default)]
    pub offers: Vec<Listing>,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct CatalogVehicle {
    pub chassis_number: Name,
    pub plate: Option<Name>,
    pub make: Name,
    pub model: Name,
    pub year: u16,
    #[serde(default)]
    pub parts: Vec<CatalogPart>,
}

fn by_chassis(chassis_number: &str) -> String {
    format!("chassis:{}", plain_code(chassis_number))
}

fn by_plate(plate: &str) -> String {
    format!("plate:{}", plain_code(plate))
}

impl Record for CatalogVehicle {
    const KIND: &str = "vehicle";

    fn tally(tallies: &mut Tallies) -> &mut Tally {
        &mut tallies.vehicles
    }
}

impl Indexed for CatalogVehicle {
    fn lookups(&self) -> Vec<String> {
        [by_chassis(&self.chassis_number)].into_iter().chain(self.plate.as_deref().map(by_plate)).collect()
    }
}

impl CatalogVehicle {
    pub fn vehicle(&self) -> Vehicle {
        Vehicle {
            chassis_number: Some(self.chassis_number.clone()),
            plate: self.plate.clone(),
            make: Some(self.make.clone()),
            model: Some(self.model.clone()),
            year: Some(self.year),
        }
    }

    /// Adds the parts of the shared catalogue that this vehicle doesn't list itself.
    fn over(&self, shared: &Self) -> Self {
        let own: Vec<_> = self.parts.iter().map(|part| plain_code(&part.part_number)).collect();
        let inherited = shared.parts.iter().filter(|part| !own.contains(&plain_code(&part.part_number)));
        Self { parts: inherited.chain(&self.parts).cloned().collect(), ..self.clone() }
    }
}

#[derive(Deserialize)]
struct SharedCatalog {
    vehicles: Vec<Rc<CatalogVehicle>>,
}

thread_local! {
    static SHARED: Result<SharedCatalog> = parse_row(include_str!("../../../seed/catalog.json"));
    static SHARED_BY_LOOKUP: Result<BTreeMap<String, Rc<CatalogVehicle>>> = shared_vehicles().map(|vehicles| {
        vehicles.iter().flat_map(|it| it.lookups().into_iter().map(|lookup| (lookup, it.clone()))).collect()
    });
}

/// The vehicles that every world knows.
pub fn shared_vehicles() -> Result<Vec<Rc<CatalogVehicle>>> {
    SHARED.with(|catalog| catalog.as_ref().map(|catalog| catalog.vehicles.clone()).map_err(Clone::clone))
}

fn shared_vehicle(lookup: &str) -> Result<Option<Rc<CatalogVehicle>>> {
    SHARED_BY_LOOKUP.with(|index| index.as_ref().map(|index| index.get(lookup).cloned()).map_err(Clone::clone))
}

impl World<'_> {
    /// A world's own vehicles lie over the shared ones.
    fn catalog_vehicle(&self, lookup: &str) -> Result<Option<Rc<CatalogVehicle>>> {
        if self.header().tallies.vehicles.count == 0 {
            return shared_vehicle(lookup);
        }
        let found = self.find::<CatalogVehicle>(lookup)?.or(shared_vehicle(lookup)?);
        let Some(chassis) = found.map(|vehicle| by_chassis(&vehicle.chassis_number)) else { return Ok(None) };
        Ok(match (self.find::<CatalogVehicle>(&chassis)?, shared_vehicle(&chassis)?) {
            (Some(own), Some(shared)) => Some(Rc::new(own.over(&shared))),
            (own, shared) => own.or(shared),
        })
    }

    /// A chassis number decides, since a plate can move to another vehicle.
    pub fn catalog_for(&self, vehicle: &Vehicle) -> Result<Option<Rc<CatalogVehicle>>> {
        let lookup =
            vehicle.chassis_number.as_deref().map(by_chassis).or_else(|| vehicle.plate.as_deref().map(by_plate));
        lookup.map_or(Ok(None), |lookup| self.catalog_vehicle(&lookup))
    }

    /// Fills in what the catalogue knows of a vehicle.
    pub fn identify(&self, given: Vehicle) -> Result<Vehicle> {
        let known = self.catalog_for(&given)?;
        let (Some(chassis_number), Some(plate)) = (&given.chassis_number, &given.plate) else {
            return Ok(known.map_or(given, |known| known.vehicle()));
        };
        match (known, self.catalog_vehicle(&by_plate(plate))?) {
            (Some(known), Some(plated)) if known.chassis_number == plated.chassis_number => Ok(known.vehicle()),
            (Some(known), None) => Ok(Vehicle { plate: given.plate, ..known.vehicle() }),
            (None, None) => Ok(given),
            (_, Some(plated)) => Err(Code::Unprocessable.because(format!(
                "the plate {} belongs to chassis {}, not to {}; correct one of them or leave it out",
                quoted(plate),
                plated.chassis_number,
                quoted(chassis_number)
            ))),
        }
    }
}
