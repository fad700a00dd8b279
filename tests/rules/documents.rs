use std::collections::BTreeSet;

use rails_sandbox::world::scenarios;
use serde_json::{Value, json};

use crate::support::{Sandbox, TOYOTA, body_of};

fn exported(scenario: &str) -> (Sandbox, Value) {
    let mut sandbox = Sandbox::new();
    sandbox.ok("world.reset", json!({ "scenario": scenario }));
    let document = sandbox.ok("world.export", json!({}));
    (sandbox, document)
}

#[test]
fn every_scenario_survives_an_export_and_an_import() {
    for name in scenarios::names() {
        let (document, mut other) = (exported(name).1, Sandbox::new());
        assert_eq!(other.ok("world.import", document.clone())["warnings"], json!([]));
        assert_eq!(other.ok("world.export", json!({})), document, "{name}");
    }
}

#[test]
fn the_busy_shop_has_100_jobs_in_every_state() {
    let (mut sandbox, document) = exported("busy-shop");
    let jobs = sandbox.all("repairer.jobs.list");
    let orders = document["procurements"].as_array().unwrap();
    let of_orders = orders.iter().flat_map(|order| [&order["status"], &order["invoice"]["status"]]);
    let states: BTreeSet<_> =
        jobs.iter().map(|job| &job["status"]["type"]).chain(of_orders).filter_map(Value::as_str).collect();
    assert_eq!((jobs.len(), states.len()), (100, 9), "{states:?}");
}

#[test]
fn a_broken_document_is_refused_with_its_path_and_changes_nothing() {
    let (mut sandbox, sound) = exported("invoice-dispute");
    let before = sandbox.rows();
    let stranger = json!("99999999-0000-4000-8000-000000000000");
    for (pointer, value, path) in [
        ("/format", json!(99), "format"),
        ("/procurements/0/job_id", stranger.clone(), "procurements[0].job_id"),
        ("/jobs/0/site_id", stranger, "jobs[0].site_id"),
        ("/businesses/2/id", json!(TOYOTA), "businesses[2].id"),
        ("/procurements/0/invoice/freight", json!("$5"), "procurements[0].invoice.freight"),
        ("/procurements/0/invoice/status", json!("reconciled"), "procurements[0].invoice.status"),
    ] {
        let mut broken = sound.clone();
        *broken.pointer_mut(pointer).unwrap() = value;
        let reply = sandbox.call("world.import", broken);
        assert_eq!((reply.status, &body_of(&reply)["path"]), (400, &json!(path)));
        assert_eq!(sandbox.rows(), before);
    }
}

#[test]
fn an_imported_vehicle_gets_offers_and_a_misspelt_field_gets_a_warning() {
    let (mut sandbox, mut document) = exported("empty");
    let offer = json!({ "supplier_id": TOYOTA, "condition": "oem", "unit_price": 99.5, "lead_time_days": 2 });
    document["vehicles"] = json!([{
        "chassis_number": "X1", "plate": "MINE1", "make": "Trekka", "model": "Van", "year": 1968,
        "parts": [{ "name": "Bonnet", "part_number": "T-1", "offers": [offer], "alias": [] }],
    }]);
    let warnings = json!([r#""vehicles[0].parts[0].alias" was ignored; did you mean vehicles.parts.aliases?"#]);
    assert_eq!(sandbox.ok("world.import", document)["warnings"], warnings);
    let identity = json!({ "external": "mine" });
    sandbox.ok("repairer.jobs.insert", json!({ "identity": identity, "vehicle": { "plate": "mine 1" } }));
    sandbox.ok("repairer.jobs.parts.insert", json!({ "identity": identity, "parts": [{ "name": "hood" }] }));
    assert_eq!(sandbox.order_from_toyota(identity)["total"], "99.50");
}
