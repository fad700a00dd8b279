//! Vehicles, the parts that fit them, and what suppliers ask for those parts.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::matching::plain_code;
use crate::problem::{Code, Result, quoted};
use crate::world::{
    Id, Indexed, Money, Name, Record, Tallies, Tally, Whole, Window, World, parse_row, record_key, to_json,
};

/// A vehicle that the catalogue doesn't know keeps what was given, and the rest is null.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub struct Vehicle {
    /// The VIN, or the frame number of a Japanese import.
    pub chassis_number: Option<Name>,
    /// The registration plate.
    pub plate: Option<Name>,
    /// Such as `Toyota`. Null if the catalogue doesn't know the vehicle.
    pub make: Option<Name>,
    /// Such as `Corolla`.
    pub model: Option<Name>,
    /// The model year.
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
    pub const ALL: [Self; 3] = [Self::Oem, Self::Aftermarket, Self::Recycled];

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
    /// The business that sells it.
    pub supplier_id: Id,
    /// Genuine, another maker's, or second-hand.
    pub condition: Condition,
    /// The price of one, with GST.
    pub unit_price: Money,
    /// How many days delivery takes.
    pub lead_time_days: Whole<0, 365>,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct CatalogPart {
    /// The catalogue's own name for it.
    pub name: Name,
    /// The maker's number.
    pub part_number: Name,
    /// Where on the vehicle it is.
    pub area: Option<Area>,
    /// Other names that it goes by.
    #[serde(default)]
    pub aliases: Vec<Name>,
    /// Who sells it, and for how much.
    #[serde(default)]
    pub offers: Vec<Listing>,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct CatalogVehicle {
    /// The VIN or the frame number.
    pub chassis_number: Name,
    /// The registration plate.
    pub plate: Option<Name>,
    /// Such as `Toyota`.
    pub make: Name,
    /// Such as `Corolla`.
    pub model: Name,
    /// The model year.
    pub year: u16,
    /// The parts that fit it.
    #[serde(default)]
    pub parts: Vec<CatalogPart>,
}

fn by_chassis(chassis_number: &str) -> String {
    format!("chassis:{}", plain_code(chassis_number))
}

fn by_plate(plate: &str) -> String {
    format!("plate:{}", plain_code(plate))
}

fn by_seller(supplier_id: Id) -> String {
    format!("seller:{supplier_id}")
}

/// The chassis number comes first, and decides, since a plate can move to another vehicle.
fn lookups_of(chassis_number: Option<&str>, plate: Option<&str>) -> impl Iterator<Item = String> {
    chassis_number.into_iter().map(by_chassis).chain(plate.into_iter().map(by_plate))
}

impl Vehicle {
    pub(super) fn lookups(&self) -> impl Iterator<Item = String> {
        lookups_of(self.chassis_number.as_deref(), self.plate.as_deref())
    }
}

pub(super) fn lookup_for(vehicle: &Vehicle) -> Option<String> {
    vehicle.lookups().next()
}

fn label_key(number: u64) -> String {
    record_key("vehicle_label", number)
}

impl Record for CatalogVehicle {
    const KIND: &str = "vehicle";

    fn tally(tallies: &mut Tallies) -> &mut Tally {
        &mut tallies.vehicles
    }
}

impl Indexed for CatalogVehicle {
    fn lookups(&self) -> Vec<String> {
        lookups_of(Some(&self.chassis_number), self.plate.as_deref()).collect()
    }

    fn groups(&self) -> Vec<String> {
        let sellers: BTreeSet<_> = self.parts.iter().flat_map(|part| &part.offers).map(|it| it.supplier_id).collect();
        sellers.into_iter().map(by_seller).collect()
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

    /// The row that holds an imported vehicle once more without its parts, so that identifying it reads little.
    pub(in crate::world) fn label_row(&self, number: u64) -> Result<(String, String)> {
        Ok((label_key(number), to_json(&self.vehicle())?))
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

pub(super) fn shared_vehicle(lookup: &str) -> Result<Option<Rc<CatalogVehicle>>> {
    SHARED_BY_LOOKUP.with(|index| index.as_ref().map(|index| index.get(lookup).cloned()).map_err(Clone::clone))
}

impl World<'_> {
    fn own_vehicle(&self, lookup: &str) -> Result<Option<Vehicle>> {
        if self.header().tallies.vehicles.count == 0 {
            return Ok(None);
        }
        let Some(number) = self.number_of(CatalogVehicle::KIND, lookup)? else { return Ok(None) };
        Ok(self.row(&label_key(number))?.map(|(vehicle, _)| Rc::unwrap_or_clone(vehicle)))
    }

    /// A world's own vehicles lie over the shared ones.
    fn vehicle_at(&self, lookup: &str) -> Result<Option<Vehicle>> {
        if let Some(own) = self.own_vehicle(lookup)? {
            return Ok(Some(own));
        }
        let Some(shared) = shared_vehicle(lookup)? else { return Ok(None) };
        Ok(self.own_vehicle(&by_chassis(&shared.chassis_number))?.or_else(|| Some(shared.vehicle())))
    }

    /// The vehicle as the catalogue has it, if it does.
    pub fn known_vehicle(&self, given: &Vehicle) -> Result<Option<Vehicle>> {
        lookup_for(given).map_or(Ok(None), |lookup| self.vehicle_at(&lookup))
    }

    pub(super) fn parts_for(&self, given: &Vehicle) -> Result<Vec<CatalogPart>> {
        let Some(chassis) = self.known_vehicle(given)?.as_ref().and_then(lookup_for) else { return Ok(Vec::new()) };
        let has_own = self.header().tallies.vehicles.count > 0;
        let own = if has_own { self.find::<CatalogVehicle>(&chassis)? } else { None };
        let own = own.map(|it| Rc::unwrap_or_clone(it).parts).unwrap_or_default();
        // An imported part takes the place of a shared one with its number.
        let numbers: BTreeSet<_> = own.iter().map(|part| plain_code(&part.part_number)).collect();
        let shared = shared_vehicle(&chassis)?;
        let is_inherited =
            |part: &&CatalogPart| numbers.is_empty() || !numbers.contains(&plain_code(&part.part_number));
        Ok(shared.iter().flat_map(|it| &it.parts).filter(is_inherited).cloned().chain(own).collect())
    }

    /// The numbers of the imported vehicles for which this supplier sells a part.
    pub fn vehicles_of_seller(&self, supplier_id: Id) -> Result<Vec<u64>> {
        self.members::<CatalogVehicle>(&[by_seller(supplier_id)], Window::ALL)
    }

    /// Fills in what the catalogue knows of a vehicle.
    pub fn identify(&self, given: Vehicle) -> Result<Vehicle> {
        let known = self.known_vehicle(&given)?;
        let (Some(chassis_number), Some(plate)) = (&given.chassis_number, &given.plate) else {
            return Ok(known.unwrap_or(given));
        };
        match (known, self.vehicle_at(&by_plate(plate))?) {
            (Some(known), Some(plated)) if known.chassis_number == plated.chassis_number => Ok(known),
            (Some(known), None) => Ok(Vehicle { plate: given.plate, ..known }),
            (None, None) => Ok(given),
            (_, Some(plated)) => Err(Code::Unprocessable.because(format!(
                "the plate {} belongs to chassis {}, not to {}; correct one of them or leave it out",
                quoted(plate),
                plated.chassis_number.as_deref().unwrap_or_default(),
                quoted(chassis_number)
            ))),
        }
    }
}
