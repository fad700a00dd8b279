//! Makes the scenario `busy-shop` by working a shop through the API.

use serde_json::{Value, json};

use crate::support::Sandbox;

const PLATES: [&str; 6] = ["MQD317", "KWB905", "LTR482", "MGF264", "LHZ771", "PBN158"];

fn work_on_job(sandbox: &mut Sandbox, number: usize) {
    let identity = json!({ "external": format!("CCC-2026-{:05}", 4817 + number) });
    let data = json!({
        "claim_number": format!("TMI-{}", 8_841_207 + number * 37),
        "site_id": format!("0b000000-0000-4000-8000-00000000000{}", 1 + number % 2),
        "work_provider_id": format!("09000000-0000-4000-8000-00000000000{}", 1 + number % 3),
        "vehicle": { "plate": PLATES[number % 6] },
    });
    sandbox.ok("repairer.jobs.insert", json!({ "identity": identity, "data": data }));
    let catalog = sandbox.ok("repairer.catalog.search", json!({ "identity": identity }));
    let has_oem = |part: &&Value| part["offers"][0]["condition"] == "oem";
    let stock = catalog["items"].as_array().unwrap().iter().filter(has_oem).cycle().skip(number * 5);
    let parts: Vec<_> =
        stock.take(1 + number % 3).map(|it| json!({ "name": it["name"], "part_number": it["part_number"] })).collect();
    sandbox.ok("repairer.jobs.parts.insert", json!({ "identity": identity, "parts": parts }));

    let stage = number % 7;
    if stage == 0 {
        return;
    }
    let id = sandbox.order_from_toyota(identity)["id"].clone();
    sandbox.ok("clock.advance", json!({ "seconds": 1500 }));
    let confirm = ("supplier.procurements.confirm", json!({ "id": id }));
    let reconcile = ("repairer.invoices.reconcile", json!({ "procurement_id": id }));
    let steps = match stage {
        1 => vec![],
        2 => vec![("supplier.procurements.decline", json!({ "id": id, "reason": "On back order from Japan" }))],
        3 => vec![confirm],
        4 => vec![confirm, ("supplier.invoices.update", json!({ "procurement_id": id, "freight": 18.5 })), reconcile],
        _ => vec![confirm, reconcile],
    };
    for (method, body) in steps {
        sandbox.ok(method, body);
    }
}

pub fn scenario() -> String {
    let mut sandbox = Sandbox::new();
    sandbox.ok("world.reset", json!({ "random_seed": "busy-shop", "frozen_at": "2026-02-23T21:00:00Z" }));
    for number in 1..100 {
        sandbox.ok("clock.advance", json!({ "seconds": 3900 }));
        work_on_job(&mut sandbox, number);
    }
    let description = "100 jobs in every state: drafts, waiting, declined, invoiced, disputed and completed.";
    crate::scenario_file::text(sandbox.ok("world.export", json!({})), "busy-shop", description)
}

/// Many of its jobs complete, so an event that took an id from the seed would shift these.
#[test]
fn a_seed_gives_the_ids_that_it_gave_in_format_1() {
    let world: Value = serde_json::from_str(&scenario()).unwrap();
    let last_id = |list: &str| &world[list].as_array().unwrap().last().unwrap()["id"];
    assert_eq!(last_id("jobs"), "b32fe9e6-e792-4b19-9fab-42a1b1f4881e");
    assert_eq!(last_id("procurements"), "3a4d09f6-f272-408e-b824-cccc133c7bf0");
}
