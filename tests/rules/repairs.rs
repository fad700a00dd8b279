//! Changed estimates, short stock and agreed differences.

use serde_json::{Value, json};

use crate::support::{BUMPER, GRILLE, HEADLAMP, Sandbox, TOYOTA, seeded_job};

fn part(part_id: &str, mut fields: Value) -> Value {
    fields["identity"] = seeded_job();
    fields["part_id"] = json!(part_id);
    fields
}

fn offers_for(basket: &Value, part_id: &str) -> Vec<Value> {
    basket["offers"].as_array().unwrap().iter().filter(|offer| offer["part_id"] == part_id).cloned().collect()
}

#[test]
fn a_part_that_is_changed_gets_the_new_part_s_offers() {
    let mut sandbox = Sandbox::new();
    sandbox.ok("repairer.jobs.parts.update", part(HEADLAMP, json!({ "name": "RH headlight" })));
    assert_eq!(sandbox.basket()["unmatched"][0]["reason"], "number_conflict");
    let changed =
        sandbox.ok("repairer.jobs.parts.update", part(HEADLAMP, json!({ "part_number": " ", "quantity": 2 })));
    assert_eq!((&changed["name"], &changed["part_number"]), (&json!("RH headlight"), &Value::Null));
    let offer = offers_for(&sandbox.basket(), HEADLAMP).remove(0);
    assert_eq!((&offer["name"], &offer["quantity"]), (&json!("Headlamp right"), &json!(2)));
    sandbox.refused("repairer.jobs.parts.update", part(HEADLAMP, json!({ "name": null })), 400);
    sandbox.refused("repairer.jobs.parts.delete", part(TOYOTA, json!({})), 404);
}

#[test]
fn an_ordered_part_names_its_way_out() {
    let mut sandbox = Sandbox::new();
    let id = sandbox.order_from_toyota(seeded_job())["id"].clone();
    let hint = sandbox.refused("repairer.jobs.parts.delete", part(BUMPER, json!({})), 422);
    assert!(hint.contains("repairer.procurements.cancel"), "{hint}");
    sandbox.ok("supplier.procurements.confirm", json!({ "id": id }));
    let hint = sandbox.refused("repairer.jobs.parts.update", part(BUMPER, json!({ "quantity": 2 })), 422);
    assert!(hint.contains("repairer.returns.insert"), "{hint}");
}

#[test]
fn deleting_the_last_open_part_completes_the_job_once() {
    let mut sandbox = Sandbox::new();
    sandbox.run_lifecycle();
    sandbox.keep_toyota_parts();
    assert_eq!(sandbox.job_status(), "completed");
    assert_eq!(sandbox.event_types()[2..], ["invoice.reconciled", "job.completed"]);
}

#[test]
fn a_dropped_line_leaves_the_order_and_its_supplier_s_offers() {
    let mut sandbox = Sandbox::new();
    let order = sandbox.order_from_toyota(seeded_job());
    let drop = |part_id| json!({ "id": order["id"], "lines": [{ "part_id": part_id, "available": false }] });
    let updated = sandbox.ok("supplier.procurements.update", drop(HEADLAMP));
    assert_eq!((&updated["total"], &updated["dropped_lines"][0]), (&json!("489.00"), &order["lines"][1]));
    assert_eq!(sandbox.ok("supplier.procurements.update", drop(HEADLAMP)), updated);
    sandbox.refused("supplier.procurements.update", drop(GRILLE), 422);

    sandbox.ok(
        "repairer.jobs.insert",
        json!({ "identity": seeded_job(), "if": { "exists": "replace" }, "vehicle": { "plate": "LTR482" } }),
    );
    let others = offers_for(&sandbox.basket(), HEADLAMP);
    assert!(others.len() == 2 && others.iter().all(|offer| offer["supplier_id"] != TOYOTA));
    let again = json!({ "identity": seeded_job(), "offer_ids": [order["lines"][1]["offer_id"]] });
    assert!(sandbox.refused("repairer.procurements.insert", again, 404).contains("run out"));

    // The part stays ordered elsewhere, whatever becomes of the first order.
    sandbox.ok("repairer.procurements.insert", json!({ "identity": seeded_job(), "offer_ids": [others[0]["id"]] }));
    let emptied = sandbox.ok("supplier.procurements.update", drop(BUMPER));
    assert_eq!((&emptied["status"]["type"], &emptied["total"]), (&json!("cancelled"), &json!("0.00")));
    assert_eq!(sandbox.read("repairer.jobs.parts.list")["items"][1]["status"]["type"], "ordered");
    assert_eq!(sandbox.event_types()[4..], ["procurement.updated", "procurement.cancelled"]);
}

#[test]
fn a_confirmed_line_can_be_back_ordered_but_not_dropped() {
    let mut sandbox = Sandbox::new();
    let id = sandbox.order_from_toyota(seeded_job())["id"].clone();
    sandbox.ok("supplier.procurements.confirm", json!({ "id": id }));
    let with = |field: &str, value: Value| json!({ "id": id, "lines": [{ "part_id": BUMPER, field: value }] });
    let late = sandbox.ok("supplier.procurements.update", with("expected_at", json!("2026-04-01T09:00:00+13:00")));
    assert_eq!(late["lines"][0]["expected_at"], "2026-03-31T20:00:00.000Z");
    sandbox.refused("supplier.procurements.update", with("available", json!(false)), 422);
    assert_eq!(
        sandbox.ok("repairer.invoices.reconcile", json!({ "procurement_id": id }))["status"]["type"],
        "reconciled"
    );
    let arrived = sandbox.ok("supplier.procurements.update", with("expected_at", Value::Null));
    assert!(arrived["lines"][0].get("expected_at").is_none());
}

#[test]
fn agreed_freight_is_reconciled_and_stays_on_record() {
    let mut sandbox = Sandbox::new();
    sandbox.keep_toyota_parts();
    let id = sandbox.order_from_toyota(seeded_job())["id"].clone();
    let accept = |total: Value| json!({ "procurement_id": id, "total": total });
    sandbox.refused("repairer.invoices.accept", accept(json!("1099.00")), 422);
    sandbox.ok("supplier.procurements.confirm", json!({ "id": id }));
    sandbox.ok("supplier.invoices.update", json!({ "procurement_id": id, "freight": 35 }));
    assert!(sandbox.refused("repairer.invoices.accept", accept(json!("1099.00")), 409).contains("1134.00"));

    let invoice = sandbox.ok("repairer.invoices.accept", accept(json!(1134)));
    assert_eq!(
        (&invoice["status"]["type"], &invoice["discrepancies"][0]["kind"]),
        (&json!("reconciled"), &json!("freight"))
    );
    assert_eq!(sandbox.ok("repairer.invoices.accept", accept(json!("1134.00"))), invoice);
    assert_eq!(sandbox.ok("repairer.invoices.reconcile", json!({ "procurement_id": id })), invoice);
    assert_eq!(sandbox.event_types()[3..], ["invoice.reconciled", "job.completed"]);
}

#[test]
fn a_total_above_any_one_price_can_be_accepted() {
    let mut sandbox = Sandbox::new();
    let id = sandbox.order_from_toyota(seeded_job())["id"].clone();
    sandbox.ok("supplier.procurements.confirm", json!({ "id": id }));
    let lines = json!([{ "part_id": BUMPER, "quantity": 9999, "unit_price": "9999999.99" }]);
    let total =
        sandbox.ok("supplier.invoices.update", json!({ "procurement_id": id, "lines": lines }))["total"].clone();
    sandbox.ok("repairer.invoices.accept", json!({ "procurement_id": id, "total": total }));
}

#[test]
fn the_basket_says_why_a_part_has_no_offer() {
    let mut sandbox = Sandbox::new();
    let parts = json!([{ "name": "Headlamp" }, { "name": "Flux capacitor" }]);
    sandbox.ok("repairer.jobs.parts.insert", json!({ "identity": seeded_job(), "parts": parts }));
    let unmatched = sandbox.basket()["unmatched"].clone();
    assert_eq!((&unmatched[0]["reason"], &unmatched[1]["reason"]), (&json!("ambiguous"), &json!("unknown_part")));
    assert_eq!(unmatched[0]["candidates"][1]["name"], "Headlamp right");
    sandbox.ok("repairer.jobs.update", json!({ "identity": seeded_job(), "data": { "vehicle": null } }));
    assert_eq!(sandbox.basket()["unmatched"][0]["reason"], "unknown_vehicle");
}
