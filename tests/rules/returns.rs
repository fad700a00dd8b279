//! Returns, their credits, and what they do to a job.

use rails_sandbox::limits;
use serde_json::{Value, json};

use crate::support::{BUMPER, GRILLE, HEADLAMP, Sandbox, seeded_job};

/// A completed job with four bumpers and a headlamp, and its order's id.
fn completed() -> (Sandbox, Value) {
    let mut sandbox = Sandbox::new();
    sandbox.keep_toyota_parts();
    sandbox.ok("repairer.jobs.parts.update", json!({ "identity": seeded_job(), "part_id": BUMPER, "quantity": 4 }));
    let id = sandbox.run_lifecycle()["procurement_id"].clone();
    (sandbox, id)
}

fn bumpers(order_id: &Value, quantity: impl Into<Value>, replace: bool) -> Value {
    let lines = json!([{ "part_id": BUMPER, "quantity": quantity.into() }]);
    json!({ "procurement_id": order_id, "lines": lines, "reason": "damaged", "replace": replace })
}

fn ask(sandbox: &mut Sandbox, request: Value) -> Value {
    json!({ "id": sandbox.ok("repairer.returns.insert", request)["id"] })
}

#[test]
fn a_credit_is_the_invoiced_price_less_the_fee() {
    let (mut sandbox, order_id) = completed();
    let id = ask(&mut sandbox, bumpers(&order_id, 2, false))["id"].clone();
    sandbox.refused("supplier.returns.accept", json!({ "id": id, "restocking_fee": "978.01" }), 422);
    let accepted = sandbox.ok("supplier.returns.accept", json!({ "id": id, "restocking_fee": 19.99 }));
    assert_eq!(accepted["credit"], json!({ "total": "958.01", "tax": "124.96", "currency_code": "NZD" }));
    sandbox.refused("supplier.returns.reject", json!({ "id": id }), 422);
    let costs = sandbox.read("repairer.jobs.costs.get");
    assert_eq!([&costs["invoiced"], &costs["credited"], &costs["total"]], ["2566.00", "958.01", "1607.99"]);
    assert_eq!(sandbox.event_types()[3..], ["job.completed", "return.requested", "return.accepted"]);
}

#[test]
fn no_more_goes_back_than_was_bought() {
    let (mut sandbox, order_id) = completed();
    let first = ask(&mut sandbox, bumpers(&order_id, 3, false));
    assert!(sandbox.refused("repairer.returns.insert", bumpers(&order_id, 2, false), 422).contains("at most 1"));
    assert_eq!(
        sandbox.ok("repairer.returns.insert", bumpers(&order_id, Value::Null, false))["lines"][0]["quantity"],
        1
    );
    sandbox.refused("repairer.returns.insert", bumpers(&order_id, Value::Null, false), 422);
    sandbox.ok("supplier.returns.reject", first);
    ask(&mut sandbox, bumpers(&order_id, 3, false));
    let stranger = json!({ "procurement_id": order_id, "lines": [{ "part_id": GRILLE }], "reason": "not_needed" });
    sandbox.refused("repairer.returns.insert", stranger, 422);
}

#[test]
fn a_replacement_reopens_the_job_until_it_is_reconciled() {
    let (mut sandbox, order_id) = completed();
    let asked = ask(&mut sandbox, bumpers(&order_id, 1, true));
    assert_eq!(sandbox.job_status(), "ordering");
    sandbox.ok("supplier.returns.accept", asked);
    assert_eq!(sandbox.basket()["offers"][0]["quantity"], 1);
    assert_eq!(sandbox.run_lifecycle()["total"], "489.00");
    assert_eq!(sandbox.read("repairer.jobs.costs.get")["total"], "2566.00");
    assert_eq!(sandbox.event_types().iter().filter(|kind| *kind == "job.completed").count(), 2);
}

#[test]
fn a_replacement_that_is_rejected_or_no_longer_wanted_completes_the_job_again() {
    let (mut sandbox, order_id) = completed();
    let asked = ask(&mut sandbox, bumpers(&order_id, 1, true));
    sandbox.ok("supplier.returns.reject", asked);
    assert_eq!(sandbox.event_types()[5..], ["return.rejected", "job.completed"]);
    let asked = ask(&mut sandbox, bumpers(&order_id, 1, true));
    sandbox.ok("supplier.returns.accept", asked);
    sandbox.ok("repairer.jobs.parts.update", json!({ "identity": seeded_job(), "part_id": BUMPER, "quantity": 3 }));
    assert_eq!(sandbox.job_status(), "completed");
}

#[test]
fn an_invoice_keeps_to_what_was_returned() {
    let mut sandbox = Sandbox::new();
    let id = sandbox.order_from_toyota(seeded_job())["id"].clone();
    assert!(sandbox.refused("repairer.returns.insert", bumpers(&id, 1, false), 422).contains("cancel"));
    sandbox.ok("supplier.procurements.confirm", json!({ "id": id }));
    let with =
        |field: &str, value: u32| json!({ "procurement_id": id, "lines": [{ "part_id": BUMPER, field: value }] });
    sandbox.ok("supplier.invoices.update", with("quantity", 2));
    let asked = ask(&mut sandbox, bumpers(&id, 2, false));
    sandbox.refused("supplier.invoices.update", with("quantity", 1), 422);
    sandbox.ok("supplier.invoices.update", with("unit_price", 500));
    assert_eq!(sandbox.ok("supplier.returns.accept", asked)["credit"]["total"], "1000.00");
    sandbox.refused("supplier.invoices.update", with("unit_price", 1), 422);
}

#[test]
fn another_supplier_sees_nothing_of_a_return() {
    let (mut sandbox, order_id) = completed();
    let asked = ask(&mut sandbox, bumpers(&order_id, 1, false)).to_string();
    let kea = sandbox.ok("credentials.insert", json!({ "business_id": "0a000000-0000-4000-8000-000000000003" }));
    let key = format!("Bearer {}", kea["api_key"].as_str().unwrap());
    let pair = (&*key, kea["integration_id"].as_str().unwrap());
    for method in ["supplier.returns.get", "supplier.returns.accept", "supplier.returns.reject"] {
        assert_eq!(sandbox.call_as(pair, method, asked.as_bytes()).status, 404);
    }
    assert!(sandbox.call_as(pair, "supplier.returns.list", b"").body.starts_with(r#"{"items":[]"#));
}

fn taxes(sandbox: &mut Sandbox) -> Vec<Value> {
    sandbox.all("repairer.returns.list").iter().map(|it| it["credit"]["tax"].clone()).collect()
}

/// Ten units at one price, each on a return of its own. The supplier accepts the newest first.
fn returned_one_by_one(price: &str) -> Sandbox {
    let mut sandbox = Sandbox::new();
    sandbox.ok("clock.freeze", json!({ "frozen": true }));
    sandbox.ok("repairer.jobs.parts.update", json!({ "identity": seeded_job(), "part_id": BUMPER, "quantity": 10 }));
    sandbox.keep_toyota_parts();
    let id = sandbox.order_from_toyota(seeded_job())["id"].clone();
    sandbox.ok("supplier.procurements.confirm", json!({ "id": id }));
    let lines = json!([{ "part_id": BUMPER, "unit_price": price }, { "part_id": HEADLAMP, "unit_price": 0 }]);
    sandbox.ok("supplier.invoices.update", json!({ "procurement_id": id, "lines": lines }));
    let asked: Vec<_> = (0..10).map(|_| ask(&mut sandbox, bumpers(&id, 1, false))).collect();
    let mut given: Vec<_> =
        asked.into_iter().rev().map(|it| sandbox.ok("supplier.returns.accept", it)["credit"]["tax"].clone()).collect();
    given.reverse();
    assert_eq!(taxes(&mut sandbox), given, "a credit's tax stays as it was given");
    sandbox
}

#[test]
fn an_invoice_s_credits_give_back_exactly_its_tax() {
    // The invoices' tax is 0.46 and 0.25. Rounded one by one, the credits would come to 0.50 and 0.20.
    for (price, expected) in [("0.35", [5, 4, 5, 5, 4, 5, 4, 5, 4, 5]), ("0.19", [3, 2, 3, 2, 3, 2, 3, 2, 3, 2])] {
        let mut sandbox = returned_one_by_one(price);
        assert_eq!(taxes(&mut sandbox), expected.map(|cents| format!("0.0{cents}")));
        assert_eq!(sandbox.read("repairer.jobs.costs.get")["tax"], "0.00");
    }
}

#[test]
fn an_import_keeps_credits_that_add_up_and_mends_those_that_were_rounded_one_by_one() {
    let mut sandbox = returned_one_by_one("0.35");
    let (before, mut export) = (taxes(&mut sandbox), sandbox.ok("world.export", json!({})));
    sandbox.ok("world.import", export.clone());
    assert_eq!(taxes(&mut sandbox), before);
    for asked in export["returns"].as_array_mut().unwrap() {
        asked.as_object_mut().unwrap().remove("credit_tax");
    }
    sandbox.ok("world.import", export.clone());
    assert_eq!(taxes(&mut sandbox), [5, 4, 5, 4, 5, 4, 5, 5, 4, 5].map(|cents| format!("0.0{cents}")));

    // Four credits now have a `credit_tax` of 20 bytes. A world with no room for those opens unmended.
    let job = export["jobs"][0].clone();
    for place in 0..12 {
        let mut filler = job.clone();
        (filler["id"], filler["parts"]) = (json!(format!("0d000000-0000-4000-8000-0000000001{place:02}")), json!([]));
        (filler["external_id"], filler["claim_number"]) = (json!(place.to_string()), json!(""));
        export["jobs"].as_array_mut().unwrap().push(filler);
    }
    let used = sandbox.ok("world.import", export.clone())["bytes"].as_u64().unwrap() - 80;
    let room = limits::WORLD_BYTES - usize::try_from(used).unwrap();
    for filler in &mut export["jobs"].as_array_mut().unwrap()[1..] {
        filler["claim_number"] = json!("7".repeat(room / 12));
    }
    sandbox.ok("world.import", export);
    assert_eq!(taxes(&mut sandbox), ["0.05"; 10]);
}
