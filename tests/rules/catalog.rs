use rails_sandbox::world::{Area, shared_vehicles};
use serde_json::{Value, json};

use crate::support::{Sandbox, TOYOTA};

/// The catalogue name that a part is offered under, for the Corolla.
fn matched(part: Value) -> Option<String> {
    let mut sandbox = Sandbox::new();
    let identity = json!({ "external": "match" });
    sandbox.ok("repairer.jobs.insert", json!({ "identity": identity, "vehicle": { "plate": "ltr 482" } }));
    let added = sandbox.ok("repairer.jobs.parts.insert", json!({ "identity": identity, "parts": [part] }));
    let basket = sandbox.ok("repairer.jobs.baskets.latest.get", json!({ "identity": identity }));
    let name = basket["offers"][0]["name"].as_str().map(String::from);
    assert_eq!(basket["unmatched_part_ids"] == json!([added["items"][0]["id"]]), name.is_none());
    name
}

#[test]
fn parts_match_by_name_and_synonym() {
    for (typed, expected) in [
        ("front BUMPER cover", "Front bumper cover"),
        ("Hood", "Bonnet"),
        ("LH headlight", "Headlamp left"),
        ("Head light assy, R/H", "Headlamp right"),
        ("Left front headlamp", "Headlamp left"),
        ("left fender", "Front guard left"),
        ("Right-hand front wing", "Front guard right"),
        ("LH wing mirror", "Door mirror left"),
        ("taillight RH", "Tail lamp right"),
    ] {
        assert_eq!(matched(json!({ "name": typed })).as_deref(), Some(expected), "{typed}");
    }
}

#[test]
fn vague_and_unknown_parts_get_no_offer() {
    for typed in ["Headlamp", "Bumper cover", "Left door", "Rear grille", "Left right headlamp", "Flux capacitor", "?"]
    {
        assert_eq!(matched(json!({ "name": typed })), None, "{typed}");
    }
}

#[test]
fn a_number_outranks_a_name_but_never_swaps_sides() {
    assert_eq!(matched(json!({ "part_number": "tc 33100190a" })).as_deref(), Some("Headlamp left"));
    assert_eq!(matched(json!({ "part_number": "TC33100-190A", "name": "Grille" })).as_deref(), Some("Headlamp left"));
    assert_eq!(matched(json!({ "part_number": "unknown", "name": "Grille" })).as_deref(), Some("Grille"));
    assert_eq!(matched(json!({ "part_number": "TC33100-190A", "name": "RH headlamp" })), None);
}

#[test]
fn every_catalogue_part_can_be_ordered_by_its_own_name() {
    let vehicles = shared_vehicles().unwrap();
    assert!(vehicles.len() >= 5);
    for vehicle in vehicles {
        assert!(vehicle.parts.len() >= 20);
        assert!(
            [Area::Front, Area::Side, Area::Rear]
                .iter()
                .all(|area| vehicle.parts.iter().any(|it| it.area == Some(*area)))
        );
        let mut sandbox = Sandbox::new();
        let identity = json!({ "external": "all" });
        let parts: Vec<_> = vehicle.parts.iter().map(|part| json!({ "name": part.name })).collect();
        let chassis = vehicle.chassis_number.to_lowercase().replace('-', " ");
        sandbox.ok("repairer.jobs.insert", json!({ "identity": identity, "vehicle": { "chassis_number": chassis } }));
        sandbox.ok("repairer.jobs.parts.insert", json!({ "identity": identity, "parts": parts }));
        let basket = sandbox.ok("repairer.jobs.baskets.latest.get", json!({ "identity": identity }));
        assert_eq!(basket["unmatched_part_ids"], json!([]));
        assert_eq!(basket["suppliers"][0]["id"], TOYOTA);
    }
}

#[test]
fn search_knows_synonyms_prefixes_and_numbers() {
    for (query, count) in [("headlight", 2), ("left head", 1), ("33100", 1), ("zzz", 0), ("", 28)] {
        let body = json!({ "identity": crate::support::seeded_job(), "query": query });
        assert_eq!(
            Sandbox::new().ok("repairer.catalog.search", body)["items"].as_array().unwrap().len(),
            count,
            "{query}"
        );
    }
}
