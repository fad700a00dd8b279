use crate::rpc::prelude::*;
use crate::world::Vehicle;

const MOST_IDENTIFIERS: usize = 100;

pub const PREPARE: Method = Method {
    name: "tier1.prepare",
    about: "Identify vehicles by plate or chassis number. Case, spaces and hyphens don't matter.",
    access: REPAIRER,
    fidelity: Fidelity::Reconstructed,
    effect: Reads,
    errors: Tagged(&[]),
    example: Example::of(r#"{"identifiers": [{"plate": "LTR482"}, {"plate": "NOSUCH"}]}"#),
    handler: &Typed(prepare),
};

#[derive(Clone, PartialEq, Deserialize, JsonSchema)]
pub struct VehicleIdentifier {
    /// A VIN or a frame number.
    #[serde(default, deserialize_with = "Name::unless_blank")]
    chassis_number: Option<Name>,
    /// The registration plate, such as `LTR482`. Case and spaces don't matter.
    #[serde(default, deserialize_with = "Name::unless_blank")]
    plate: Option<Name>,
}

impl From<VehicleIdentifier> for Vehicle {
    fn from(VehicleIdentifier { chassis_number, plate }: VehicleIdentifier) -> Self {
        Self { chassis_number, plate, ..Self::default() }
    }
}

#[derive(Deserialize, JsonSchema)]
struct Identifiers {
    /// Each has either `chassis_number` or `plate`.
    #[schemars(length(min = 1, max = MOST_IDENTIFIERS))]
    identifiers: Vec<Object<VehicleIdentifier>>,
}

#[derive(Serialize, JsonSchema)]
struct Identified {
    /// In the order asked, with null for a vehicle that isn't known.
    vehicles: Vec<Option<Vehicle>>,
}

fn prepare(call: &mut Call, Identifiers { identifiers }: Identifiers) -> Result<Identified> {
    if !(1..=MOST_IDENTIFIERS).contains(&identifiers.len()) {
        let complaint = format!("must hold 1 to {MOST_IDENTIFIERS} items, not {}", identifiers.len());
        return Err(Problem::in_field("identifiers", complaint));
    }
    let mut vehicles = Vec::new();
    for (index, Object(identifier)) in identifiers.into_iter().enumerate() {
        if identifier.chassis_number.is_some() == identifier.plate.is_some() {
            return Err(Problem::in_field(
                format!("identifiers[{index}]"),
                "needs exactly one of chassis_number and plate",
            ));
        }
        vehicles.push(call.world.known_vehicle(&identifier.into())?);
    }
    Ok(Identified { vehicles })
}
