use std::collections::BTreeMap;

use rails_sandbox::world::shared_vehicles;
use serde::Deserialize;
use serde_json::{Value, json};

use crate::support::{Sandbox, TOYOTA};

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
            ("F/BAR CLIPS", Some("Front bumper clip")),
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

/// The reason for each part's lack of an offer, or "offered".
fn reasons(parts: &[Value]) -> Vec<String> {
    let (mut sandbox, ids) = job_with(RAV4, parts);
    let basket = sandbox.ok("repairer.jobs.baskets.latest.get", json!({ "identity": identity() }));
    let miss = |id: &Value| basket["unmatched"].as_array().unwrap().iter().find(|it| it["part_id"] == *id);
    ids.iter().map(|id| miss(id).map_or("offered", |it| it["reason"].as_str().unwrap()).into()).collect()
}

const GRILLE: &str = "TR71210-230A";

#[test]
fn a_count_in_a_name_must_be_the_quantity() {
    for name in [
        "2 x Grille",
        "2x Grille",
        "2 × Grille",
        "Grille x2",
        "GRILLE X 2",
        "Grille ×2",
        "Ｇｒｉｌｌｅ ｘ２",
        "Grille (2)",
        "Grille, 2",
        "Grille\t2\t$45.00",
        "Grille - qty 2",
        "Grille Qty: 2.00",
        "Quantity 2 Grille",
        "2 pcs Grille",
        "Grille 2ea",
        "2 Grilles",
        "2 x 2023 RAV4 grille",
        "Grille 2023 x 2",
        "Grille 2 x 189.50",
        "Grille SR5 x2",
        "2 x TR71210-230A",
    ] {
        let parts = [1, 2, 3].map(|quantity| json!({ "name": name, "quantity": quantity }));
        assert_eq!(reasons(&parts), ["quantity_conflict", "offered", "quantity_conflict"], "{name}");
    }
    for name in ["Pair of grilles", "Two grilles", "Grille 2 off"] {
        let parts = [1, 2].map(|quantity| json!({ "name": name, "part_number": GRILLE, "quantity": quantity }));
        assert_eq!(reasons(&parts), ["quantity_conflict", "offered"], "{name}");
    }
}

#[test]
fn other_figures_and_words_are_no_count_and_no_second_part() {
    for name in [
        "12 Grille",
        "14 Repl Grille w/ sensors",
        "7\tGrille\t1\t45",
        "Grille 4x4",
        "Grille 4 x 4",
        "Grille (2023)",
        "Grille, 040",
        "Grille 19-22",
        "Grille, $45",
        "Grille M6 x 20",
        "Grille, radiator",
        "Grille w/ fog lamps and radiator",
        "Grille for the bonnet",
        "Grille\nTR71210-230A",
        "Grille\nurgent, the customer is waiting",
    ] {
        assert_eq!(reasons(&[json!({ "name": name, "part_number": GRILLE })]), ["offered"], "{name}");
    }
    assert_eq!(reasons(&[json!({ "name": "12 off side headlamp" })]), ["offered"]);
}

#[test]
fn a_name_of_several_parts_gets_no_offer_whatever_its_number() {
    let rows = [["Grille", GRILLE, "1"], ["Bonnet", "TR60100-230A", "1"], ["Radiator", "TR19010-230A", "1"]];
    let pasted = ["\t", ",", ";", " "]
        .into_iter()
        .flat_map(|between| ["\n", "\r\n", " "].map(|row_end| rows.map(|row| row.join(between)).join(row_end)));
    for name in pasted.chain(
        [
            "Grille TR71210-230A 1 Bonnet 1 Radiator 1",
            "Grille\tTR71210-230A\nFlux capacitor\tFC-1",
            "TR71210-230A\nBonnet",
            "Grille\nRadiator",
            "Grille\nGrille",
            "Grille; radiator",
            "Grille, bonnet",
            "Grille + bonnet",
            "Front bumper, rear bumper",
            "Front and rear bumper",
        ]
        .map(String::from),
    ) {
        let parts = [json!({ "name": name }), json!({ "name": name, "part_number": GRILLE })];
        assert_eq!(reasons(&parts), ["several_parts"; 2], "{name:?}");
    }
}

#[test]
fn a_misread_name_says_what_to_do_and_its_old_offer_is_gone() {
    let (mut sandbox, ids) = job_with(RAV4, &[json!({ "name": "Grille" })]);
    let basket =
        |sandbox: &mut Sandbox| sandbox.ok("repairer.jobs.baskets.latest.get", json!({ "identity": identity() }));
    let order = json!({ "identity": identity(), "offer_ids": [basket(&mut sandbox)["offers"][0]["id"]] });
    sandbox
        .ok("repairer.jobs.parts.update", json!({ "identity": identity(), "part_id": ids[0], "name": "2 x Grille" }));
    assert_eq!(
        basket(&mut sandbox)["unmatched"][0]["message"],
        "The name says 2, but the quantity is 1. Update the quantity, or take the count out of the name."
    );
    sandbox.refused("repairer.procurements.insert", order.clone(), 404);
    sandbox.ok("repairer.jobs.parts.update", json!({ "identity": identity(), "part_id": ids[0], "quantity": 2 }));
    assert_eq!(sandbox.ok("repairer.procurements.insert", order)["lines"][0]["quantity"], 2);
}

#[test]
fn a_catalogue_s_own_words_are_no_count() {
    let mut sandbox = Sandbox::new();
    let mut world = sandbox.ok("world.export", json!({}));
    let offers = [json!({ "supplier_id": TOYOTA, "condition": "oem", "unit_price": 5, "lead_time_days": 1 })];
    let part = |name, number| json!({ "name": name, "part_number": number, "offers": offers });
    let parts =
        [part("Clips x10", "C-1"), part("Grille", "G-1"), part("Grille and bonnet", "K-1"), part("Bonnet", "B-1")];
    world["vehicles"] = json!([{ "chassis_number": "B", "make": "BMW", "model": "X5", "year": 2020, "parts": parts }]);
    sandbox.ok("world.import", world);
    sandbox.ok("repairer.jobs.insert", json!({ "identity": identity(), "vehicle": { "chassis_number": "B" } }));
    let parts =
        json!([{ "name": "clip x10" }, { "name": "X5 grille", "part_number": "G-1" }, { "name": "Grille and bonnet" }]);
    sandbox.ok("repairer.jobs.parts.insert", json!({ "identity": identity(), "parts": parts }));
    assert_eq!(sandbox.order_from_toyota(identity())["total"], "15.00");
}
