use std::collections::BTreeMap;

use rails_sandbox::world::shared_vehicles;
use serde::Deserialize;
use serde_json::{Value, json};

use crate::support::Sandbox;

const COROLLA: &str = "LTR482";
const RAV4: &str = "QCT639";

#[derive(Deserialize)]
struct Examples {
    /// By the catalogue's name.
    matches: BTreeMap<String, Vec<String>>,
    misses: Vec<String>,
}

fn examples() -> Examples {
    serde_json::from_str(include_str!("part_names.json")).unwrap()
}

fn identity() -> Value {
    json!({ "external": "names" })
}

/// A sandbox with a job that has these parts, and the parts' ids.
fn job_with(plate: &str, parts: &[Value]) -> (Sandbox, Vec<Value>) {
    let mut sandbox = Sandbox::new();
    sandbox.ok("repairer.jobs.insert", json!({ "identity": identity(), "vehicle": { "plate": plate } }));
    let added = sandbox.ok("repairer.jobs.parts.insert", json!({ "identity": identity(), "parts": parts }));
    let ids = added["items"].as_array().unwrap().iter().map(|part| part["id"].clone()).collect();
    (sandbox, ids)
}

/// The catalogue name that each part is offered under.
fn offered(plate: &str, parts: &[Value]) -> Vec<Option<String>> {
    let (mut sandbox, ids) = job_with(plate, parts);
    let basket = sandbox.ok("repairer.jobs.baskets.latest.get", json!({ "identity": identity() }));
    let offer = |id: &Value| basket["offers"].as_array().unwrap().iter().find(|offer| offer["part_id"] == *id);
    ids.iter().map(|id| offer(id).map(|it| it["name"].as_str().unwrap().into())).collect()
}

fn assert_named(plate: &str, cases: &[(&str, Option<&str>)]) {
    for cases in cases.chunks(40) {
        let parts: Vec<_> = cases.iter().map(|(name, _)| json!({ "name": name })).collect();
        for ((name, meant), found) in cases.iter().zip(offered(plate, &parts)) {
            assert_eq!(found.as_deref(), *meant, "{name} on {plate}");
        }
    }
}

#[test]
fn names_match_as_the_trade_writes_them() {
    let matches = examples().matches;
    let cases =
        matches.iter().flat_map(|(meant, names)| names.iter().map(|name| (name.as_str(), Some(meant.as_str()))));
    let cases: Vec<_> = cases.collect();
    assert_named(COROLLA, &cases);
    assert_named(RAV4, &cases);
}

#[test]
fn names_of_other_parts_get_no_offer() {
    let misses = examples().misses;
    assert_named(COROLLA, &misses.iter().map(|name| (name.as_str(), None)).collect::<Vec<_>>());
}

#[test]
fn a_fitting_goes_by_any_name_of_its_part() {
    assert_named(
        RAV4,
        &[
            ("F/BAR CLIPS x10", Some("Front bumper clip")),
            ("CLIP, RR BUMPER COVER", Some("Rear bumper clip")),
            ("Wheel arch liner clips", Some("Guard liner clip")),
            ("Hood seal", Some("Bonnet seal")),
            ("Bumper clips", None),
        ],
    );
}

#[test]
fn a_number_matches_unless_the_name_contradicts_it() {
    let corolla = shared_vehicles().unwrap().remove(0);
    for (name, numbered, matches) in [
        ("L/R Door", "Rear door shell left", true),
        ("R&R headlamp", "Headlamp left", true),
        ("Rear view mirror", "Door mirror left", true),
        ("ボンネット", "Bonnet", true),
        ("N/S Headlamp", "Headlamp right", false),
        ("Front bumper", "Rear bumper cover", false),
        ("Rear fog lamp", "Fog lamp left", false),
        ("Tail light", "Headlamp left", false),
    ] {
        let number = &corolla.parts.iter().find(|part| &*part.name == numbered).unwrap().part_number;
        let parts = [json!({ "name": name, "part_number": number }), json!({ "name": format!("{number} {name}") })];
        let expected = matches.then(|| numbered.to_owned());
        assert_eq!(offered(COROLLA, &parts), [expected.clone(), expected], "{name}");
    }
}

#[test]
fn search_reads_the_trade_s_names() {
    let (mut sandbox, _) = job_with(COROLLA, &[json!({ "name": "Bonnet" })]);
    for (query, count) in [("N/S h/lamp", 1), ("bar reo", 2), ("l tail lamp", 1), ("mudguard", 4)] {
        let found = sandbox.ok("repairer.catalog.search", json!({ "identity": identity(), "query": query }));
        assert_eq!(found["items"].as_array().unwrap().len(), count, "{query}");
    }
}

#[test]
fn the_rav4_s_prices_go_wrong_as_floats() {
    let parts = [json!({ "name": "Guard liner clip" }), json!({ "name": "Grille clip" })];
    let (mut sandbox, _) = job_with(RAV4, &parts);
    let order = sandbox.order_from_toyota(identity());
    let price = |line: &Value| line["unit_price"].as_str().unwrap().parse::<f64>().unwrap();
    let as_floats: f64 = order["lines"].as_array().unwrap().iter().map(price).sum();
    assert_eq!(as_floats.to_string(), "0.30000000000000004");
    assert_eq!(order["total"], "0.30");
}
