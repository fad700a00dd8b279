//! A seed that is used again gives no id that the world has.

use std::collections::BTreeSet;

use rails_sandbox::world::Random;
use serde_json::{Value, json};

use crate::support::{Sandbox, seeded_job};

/// Makes a record of each kind, and returns the ids and secrets that they got.
fn make_one_of_each(sandbox: &mut Sandbox, reference: &str) -> Vec<Value> {
    let identity = json!({ "external": reference });
    let job = sandbox.ok("repairer.jobs.insert", json!({ "identity": identity, "vehicle": { "plate": "LTR482" } }));
    let parts = json!({ "identity": identity, "parts": [{ "name": "LH headlight" }] });
    let part_id = sandbox.ok("repairer.jobs.parts.insert", parts)["items"][0]["id"].clone();
    let order_id = sandbox.order_from_toyota(identity)["id"].clone();
    sandbox.ok("supplier.procurements.confirm", json!({ "id": order_id }));
    let invoice = sandbox.ok("repairer.invoices.get", json!({ "procurement_id": order_id }));
    let asked = json!({ "procurement_id": order_id, "lines": [{ "part_id": part_id }], "reason": "damaged" });
    let sent_back = sandbox.ok("repairer.returns.insert", asked);
    let fault = sandbox.ok("faults.insert", json!({ "method": "tier1.prepare", "effect": { "type": "error" } }));
    let code = sandbox.ok("access-codes.insert", json!({}));
    let client =
        sandbox.ok("clients.insert", json!({ "scopes": ["repairer"], "redirect_urls": ["https://a.example/"] }));
    let key = sandbox.ok("credentials.insert", json!({ "business_id": "0a000000-0000-4000-8000-000000000004" }));
    let ids = [&job, &invoice, &sent_back, &fault].map(|it| &it["id"]).into_iter().chain([&part_id, &order_id]);
    let secrets = [&code["access_code"], &client["client_id"], &key["integration_id"], &key["api_key"]];
    ids.chain(secrets).cloned().collect()
}

#[test]
fn a_world_that_is_reset_with_the_seed_that_built_it_gets_new_ids_each_time() {
    let (mut sandbox, mut seen) = (Sandbox::new(), BTreeSet::new());
    for round in ["first", "second", "third"] {
        sandbox.ok("world.reset", json!({ "random_seed": 42 }));
        sandbox.evict();
        for id in make_one_of_each(&mut sandbox, round) {
            assert!(seen.insert(id.to_string()), "{id} in the {round} round");
        }
        let exported = sandbox.ok("world.export", json!({}));
        sandbox.ok("world.import", exported.clone());
        sandbox = Sandbox::with(Random::new(round), &[("SEED_WORLD", &exported.to_string())]);
    }
}

#[test]
fn the_busy_shop_under_its_own_seed_loses_no_job() {
    let first_job = || {
        let mut sandbox = Sandbox::new();
        sandbox.ok("world.reset", json!({ "scenario": "busy-shop", "random_seed": "busy-shop" }));
        let id = sandbox.open_job("new")["id"].clone();
        let jobs = sandbox.all("repairer.jobs.list");
        assert_eq!((jobs.len(), jobs.iter().filter(|job| job["id"] == id).count()), (101, 1));
        id
    };
    assert_eq!(first_job(), first_job());
}

#[test]
fn an_id_that_is_in_use_shifts_no_later_one() {
    let ids_under_the_seed = |taken: Option<&Value>| {
        let mut sandbox = Sandbox::new();
        sandbox.ok("world.reset", json!({ "random_seed": 42 }));
        if let Some(id) = taken {
            sandbox.fault("error", json!({ "method": "tier1.prepare", "id": id }));
        }
        let order = sandbox.order_from_toyota(seeded_job());
        [order["id"].clone(), sandbox.open_job("new")["id"].clone()]
    };
    let [order, job] = ids_under_the_seed(None);
    let [other_order, same_job] = ids_under_the_seed(Some(&order));
    assert_eq!((other_order == order, same_job), (false, job));
}
