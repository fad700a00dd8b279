//! Makes the scenario `hard-day` by working a shop through the API, with something wrong on each job.

use serde_json::{Value, json};

use crate::support::{Sandbox, TOYOTA, seeded_job};

fn open(sandbox: &mut Sandbox, number: u32, plate: &str, parts: Value) -> Value {
    sandbox.ok("clock.advance", json!({ "seconds": 1260 }));
    let identity = json!({ "external": format!("CCC-2026-{:05}", 4900 + number) });
    let data = json!({
        "claim_number": format!("TMI-{}", 8_850_100 + number * 41),
        "site_id": "0b000000-0000-4000-8000-000000000001",
        "work_provider_id": format!("09000000-0000-4000-8000-00000000000{}", 1 + number % 3),
        "vehicle": { "plate": plate },
    });
    sandbox.ok("repairer.jobs.insert", json!({ "identity": identity, "data": data }));
    sandbox.ok("repairer.jobs.parts.insert", json!({ "identity": identity, "parts": parts }));
    identity
}

/// A new job with an order for its bumper and headlamp, and those two lines.
fn order(sandbox: &mut Sandbox, number: u32, plate: &str) -> (Value, Value) {
    let identity =
        open(sandbox, number, plate, json!([{ "name": "Frt bumper cover" }, { "name": "LT Headlamp assy" }]));
    let order = sandbox.order_from_toyota(identity);
    (order["id"].clone(), order["lines"].clone())
}

fn confirmed(sandbox: &mut Sandbox, number: u32, plate: &str) -> (Value, Value) {
    let (id, lines) = order(sandbox, number, plate);
    sandbox.ok("supplier.procurements.confirm", json!({ "id": id }));
    (id, lines)
}

fn send_back(sandbox: &mut Sandbox, number: u32, plate: &str, reason: &str) -> Value {
    let (id, lines) = confirmed(sandbox, number, plate);
    sandbox.ok("repairer.invoices.reconcile", json!({ "procurement_id": id }));
    let lines = json!([{ "part_id": lines[0]["part_id"] }]);
    let request = json!({ "procurement_id": id, "lines": lines, "reason": reason, "replace": reason != "not_needed" });
    sandbox.ok("repairer.returns.insert", request)["id"].clone()
}

fn work(sandbox: &mut Sandbox) {
    let (id, lines) = order(sandbox, 1, "LTR482");
    let dropped = json!([{ "part_id": lines[1]["part_id"], "available": false }]);
    sandbox.ok("supplier.procurements.update", json!({ "id": id, "lines": dropped }));
    sandbox.ok("supplier.procurements.confirm", json!({ "id": id }));

    let (id, lines) = confirmed(sandbox, 2, "MQD317");
    let late = json!([{ "part_id": lines[0]["part_id"], "expected_at": "2026-03-16T20:00:00Z" }]);
    sandbox.ok("supplier.procurements.update", json!({ "id": id, "lines": late }));

    let (id, _) = confirmed(sandbox, 3, "KWB905");
    sandbox.ok("supplier.invoices.update", json!({ "procurement_id": id, "freight": "34.95" }));
    sandbox.ok("repairer.invoices.reconcile", json!({ "procurement_id": id }));

    let (id, lines) = confirmed(sandbox, 4, "LTR482");
    let dearer = json!([{ "part_id": lines[0]["part_id"], "unit_price": "523.19" }]);
    sandbox.ok("supplier.invoices.update", json!({ "procurement_id": id, "lines": dearer }));

    let (id, _) = order(sandbox, 5, "MQD317");
    sandbox.ok("supplier.procurements.decline", json!({ "id": id, "reason": "Your account is on hold" }));

    let id = send_back(sandbox, 6, "KWB905", "damaged");
    sandbox.ok("supplier.returns.accept", json!({ "id": id }));
    let id = send_back(sandbox, 7, "MQD317", "not_needed");
    sandbox.ok("supplier.returns.reject", json!({ "id": id, "reason": "It has been painted" }));
    send_back(sandbox, 8, "LTR482", "wrong_part");

    let vague = json!([{ "name": "Headlamp" }, { "name": "Front bumper bracket" }, { "name": "BONNET ASSY" }]);
    open(sandbox, 9, "LHZ771", vague);
    open(sandbox, 10, "QCT639", json!([{ "name": "Front Bar" }, { "name": "Frt bumper clips", "quantity": 12 }]));
    sandbox.order_from_toyota(seeded_job());
}

pub fn scenario() -> String {
    let mut sandbox = Sandbox::new();
    sandbox.ok("world.reset", json!({ "random_seed": "hard-day", "frozen_at": "2026-03-01T19:00:00Z" }));
    for business in sandbox.ok("businesses.list", json!({}))["items"].as_array().unwrap() {
        if business["kind"] == "supplier" && business["id"] != TOYOTA {
            sandbox.ok("credentials.insert", json!({ "business_id": business["id"] }));
        }
    }
    work(&mut sandbox);
    let habits = json!({
        "quotes_after_seconds": 30, "declines": 0.1, "runs_out": 0.25, "back_orders": 0.25, "adds_freight": 0.4,
        "changes_price": 0.25, "answers_returns_after_seconds": 60, "rejects_returns": 0.2, "restocking_fee_percent": 15,
    });
    sandbox.ok("autopilot.set", json!({ "supplier": { "confirms_after_seconds": 45, "habits": habits } }));

    let mut world = sandbox.ok("world.export", json!({}));
    world["starts_at"] = world["autopilot"]["supplier"].as_object_mut().unwrap().shift_remove("since").unwrap();
    let description = "Eleven jobs with short stock, freight, returns and names that don't match. The suppliers are \
                       on autopilot, and difficult.";
    crate::scenario_file::text(world, "hard-day", description)
}

#[test]
fn it_starts_in_the_middle_whatever_the_clock_says_and_moves_on() {
    for frozen_at in [json!(null), json!("2020-01-01T00:00:00Z"), json!("2031-01-01T00:00:00Z")] {
        let mut sandbox = Sandbox::new();
        sandbox.ok("world.reset", json!({ "scenario": "hard-day", "frozen_at": frozen_at }));
        let waiting = |sandbox: &mut Sandbox| {
            let count = |list: Value| list["items"].as_array().unwrap().len();
            let orders = count(sandbox.ok("repairer.procurements.list", json!({ "status": "order_requested" })));
            (orders, count(sandbox.ok("repairer.returns.list", json!({ "status": "requested" }))))
        };
        assert_eq!(waiting(&mut sandbox), (1, 1));
        assert_eq!(sandbox.basket()["pending_suppliers"].as_array().unwrap().len(), 2);
        sandbox.ok("clock.advance", json!({ "seconds": 31_536_000 * 7 }));
        assert_eq!(waiting(&mut sandbox), (0, 0));
    }
}
