//! A call reads the rows that it needs, however many others the world has.

use rails_sandbox::world::Random;
use serde_json::{Value, json};

use crate::support::{BUMPER, Sandbox, TOYOTA, seeded_job};

/// A world in which the repairer on autopilot has placed this many orders. Each waits for its supplier.
fn with_orders(count: usize) -> Sandbox {
    let mut sandbox = Sandbox::with(Random::new("index"), &[("CHANCE_SEED", "as in a drill")]);
    sandbox.ok("clock.freeze", json!({ "frozen": true }));
    sandbox.ok("autopilot.set", json!({ "repairer": { "orders_every_seconds": 1, "times": count } }));
    sandbox.ok("clock.advance", json!({ "seconds": count }));
    // This leaves the events out, whose number has a cap of its own.
    let world = sandbox.ok("world.export", json!({}));
    sandbox.ok("world.import", world);
    sandbox
}

fn rows_read(sandbox: &mut Sandbox, method: &str, body: Value) -> usize {
    sandbox.evict();
    sandbox.world.rows_read.set(0);
    sandbox.ok(method, body);
    sandbox.world.rows_read.get()
}

#[test]
fn ten_times_the_world_costs_at_most_half_as_many_rows_again() {
    let costs = |count: usize| {
        let mut sandbox = with_orders(count);
        let (id, job) = (sandbox.order_from_toyota(seeded_job())["id"].clone(), json!({ "identity": seeded_job() }));
        let supplier = json!({ "confirms_after_seconds": 0, "habits": { "adds_freight": 0.5 } });
        let calls = [
            ("supplier.procurements.confirm", json!({ "id": id })),
            (
                "repairer.returns.insert",
                json!({ "procurement_id": id, "lines": [{ "part_id": BUMPER }], "reason": "damaged" }),
            ),
            ("repairer.procurements.list", job.clone()),
            ("repairer.procurements.list", json!({ "page": { "limit": 10 } })),
            ("supplier.procurements.list", json!({ "status": "order_confirmed" })),
            ("repairer.returns.list", json!({ "procurement_id": id })),
            ("repairer.jobs.costs.get", job),
            ("repairer.jobs.list", json!({ "page": { "limit": 10 } })),
            ("desk.get", json!({ "job": "CCC-2026-04817" })),
            ("desk.jobs.search", json!({ "limit": 10 })),
            ("desk.orders.search", json!({ "supplier_id": TOYOTA, "limit": 10 })),
        ];
        let mut costs = calls.map(|(method, body)| (method, rows_read(&mut sandbox, method, body))).to_vec();
        costs.push(("each order", rows_read(&mut sandbox, "autopilot.set", json!({ "supplier": supplier })) / count));
        assert_eq!(
            sandbox.ok("supplier.procurements.list", json!({ "status": "order_requested" }))["items"],
            json!([])
        );
        costs
    };
    for ((call, small), (_, large)) in costs(30).into_iter().zip(costs(300)) {
        assert!(large * 2 <= small * 3, "{call} read {small} rows, and then {large}");
    }
}

#[test]
fn pages_of_a_filtered_list_skip_and_repeat_nothing() {
    let mut sandbox = with_orders(140);
    let ids: Vec<_> = sandbox.all("repairer.procurements.list").iter().map(|order| order["id"].clone()).collect();
    // These lie on both sides of where one row of the index ends.
    let cancelled = [0, 61, 62, 63, 64, 126, 127, 139].map(|place| ids[place].clone());
    for id in cancelled.iter().rev() {
        sandbox.ok("repairer.procurements.cancel", json!({ "id": id }));
    }
    let waiting: Vec<_> = ids.iter().filter(|id| !cancelled.contains(id)).cloned().collect();
    for (status, limit, expected) in
        [(json!("cancelled"), 1, &cancelled[..]), (json!("order_requested"), 7, &waiting), (Value::Null, 63, &ids)]
    {
        let (mut listed, mut cursor) = (Vec::new(), json!(""));
        while !cursor.is_null() {
            let request = json!({ "status": status, "page": { "limit": limit, "cursor": cursor } });
            let page = sandbox.ok("supplier.procurements.list", request);
            listed.extend(page["items"].as_array().unwrap().iter().map(|order| order["id"].clone()));
            cursor = page["pagination"]["next_cursor"].clone();
        }
        assert_eq!(listed, expected, "{status}");
    }
}

#[test]
fn the_autopilot_answers_an_early_order_that_an_import_put_last() {
    let mut sandbox = with_orders(30);
    let mut world = sandbox.ok("world.export", json!({}));
    world["procurements"][29]["created_at"] = json!("2026-03-01T09:00:00Z");
    world["autopilot"] = json!({ "supplier": { "confirms_after_seconds": 3600, "since": "2026-03-01T09:00:00Z" } });
    sandbox.ok("world.import", world.clone());
    let confirmed = sandbox.ok("supplier.procurements.list", json!({ "status": "order_confirmed" }))["items"].clone();
    assert_eq!((confirmed.as_array().unwrap().len(), &confirmed[0]["id"]), (1, &world["procurements"][29]["id"]));
}
