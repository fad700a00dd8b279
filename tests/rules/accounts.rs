//! A part's units and a job's cents add up. `ledger` tries the same rules on random histories.

use serde_json::{Value, json};

use crate::support::{BUMPER, HEADLAMP, Sandbox, TOYOTA, seeded_job};

fn headlamp(mut fields: Value) -> Value {
    (fields["identity"], fields["part_id"]) = (seeded_job(), json!(HEADLAMP));
    fields
}

/// The seeded job with its bumper at 489.00, and this many headlamps at 610.00, on one confirmed order.
struct Bought {
    sandbox: Sandbox,
    order: Value,
}

impl Bought {
    fn new(headlamps: u32) -> Self {
        let mut sandbox = Sandbox::new();
        sandbox.keep_toyota_parts();
        sandbox.ok("repairer.jobs.parts.update", headlamp(json!({ "quantity": headlamps })));
        let order = sandbox.order_from_toyota(seeded_job())["id"].clone();
        sandbox.ok("supplier.procurements.confirm", json!({ "id": order }));
        Self { sandbox, order }
    }

    fn invoice(&mut self, method: &str, mut fields: Value) -> Value {
        fields["procurement_id"] = self.order.clone();
        self.sandbox.ok(method, fields)
    }

    fn invoice_for(&mut self, headlamps: u32) -> Value {
        self.invoice("supplier.invoices.update", json!({ "lines": [{ "part_id": HEADLAMP, "quantity": headlamps }] }))
    }

    fn accept(&mut self) {
        let total = self.invoice("repairer.invoices.get", json!({}))["total"].clone();
        self.invoice("repairer.invoices.accept", json!({ "total": total }));
    }

    fn dispute(&mut self) {
        self.invoice("supplier.invoices.update", json!({ "freight": 20 }));
        self.invoice("repairer.invoices.reconcile", json!({}));
    }

    fn send_back(&mut self, quantity: u32, replace: bool) {
        let lines = json!([{ "part_id": HEADLAMP, "quantity": quantity }]);
        let asked =
            self.invoice("repairer.returns.insert", json!({ "lines": lines, "reason": "damaged", "replace": replace }));
        self.sandbox.ok("supplier.returns.accept", json!({ "id": asked["id"] }));
    }

    /// The job's status, and how many the basket offers.
    fn state(&mut self) -> Value {
        json!([self.sandbox.job_status(), self.sandbox.basket()["offers"][0]["quantity"]])
    }
}

#[test]
fn a_part_that_has_units_cannot_become_another() {
    let radiator = headlamp(json!({ "name": "Radiator", "part_number": null, "quantity": 1 }));
    let mut bought = Bought::new(2);
    bought.accept();
    bought.send_back(1, true);
    let hint = bought.sandbox.refused("repairer.jobs.parts.update", radiator.clone(), 422);
    assert!(hint.contains("has 1 of its 2 bought") && hint.contains("set its quantity to 1"), "{hint}");
    bought.sandbox.ok("repairer.jobs.parts.update", headlamp(json!({ "name": "N/S headlight", "part_number": null })));
    assert_eq!(bought.state(), json!(["ordering", 1]));

    bought.send_back(1, true);
    bought.sandbox.ok("repairer.jobs.parts.update", radiator);
    assert_eq!(bought.state(), json!(["ordering", 1]));
    assert_eq!(bought.sandbox.basket()["offers"][0]["name"], "Radiator");
}

#[test]
fn a_part_that_is_held_cannot_be_deleted() {
    let mut bought = Bought::new(4);
    bought.dispute();
    bought.send_back(1, true);
    let hint = bought.sandbox.refused("repairer.jobs.parts.delete", headlamp(json!({})), 422);
    assert!(hint.contains("set its quantity to 3"), "{hint}");
    bought.sandbox.ok("repairer.jobs.parts.update", headlamp(json!({ "quantity": 3 })));
    assert_eq!(bought.state(), json!(["ordering", null]));
    bought.accept();
    assert_eq!(bought.state(), json!(["completed", null]));
}

#[test]
fn a_deleted_part_s_dispute_keeps_its_job_open() {
    let mut sandbox = Sandbox::new();
    sandbox.keep_toyota_parts();
    let offer = sandbox.basket()["offers"].as_array().unwrap().iter().find(|it| it["part_id"] == HEADLAMP).cloned();
    let request = json!({ "identity": seeded_job(), "offer_ids": [offer.unwrap()["id"]] });
    let order = sandbox.ok("repairer.procurements.insert", request)["id"].clone();
    sandbox.ok("supplier.procurements.confirm", json!({ "id": order }));
    sandbox.run_lifecycle();
    let mut bought = Bought { sandbox, order };
    bought.dispute();
    bought.send_back(1, true);
    bought.sandbox.ok("repairer.jobs.parts.delete", headlamp(json!({})));
    let more = json!({ "procurement_id": bought.order, "lines": [{ "part_id": HEADLAMP, "quantity": 2 }] });
    assert!(bought.sandbox.refused("supplier.invoices.update", more, 422).contains("keep its quantity at 1"));
    assert_eq!(bought.state(), json!(["ordering", null]));
    bought.accept();
    assert_eq!(bought.sandbox.event_types().iter().rev().position(|kind| kind == "job.completed"), Some(0));
}

#[test]
fn the_rest_of_a_short_invoice_is_on_order_until_it_is_accepted() {
    let mut bought = Bought::new(4);
    bought.invoice_for(3);
    assert_eq!(bought.state(), json!(["ordering", null]));
    bought.accept();
    assert_eq!(bought.state(), json!(["ordering", 1]));
    bought.send_back(2, true);
    assert_eq!(bought.state(), json!(["ordering", 3]));
    assert_eq!(bought.sandbox.run_lifecycle()["total"], "1830.00");
    assert_eq!(bought.state(), json!(["completed", null]));
}

#[test]
fn what_was_invoiced_beyond_the_order_is_held_too() {
    for replace in [true, false] {
        let mut bought = Bought::new(1);
        bought.invoice_for(3);
        bought.accept();
        bought.send_back(2, replace);
        assert_eq!(bought.state(), json!(["completed", null]));
        bought.send_back(1, true);
        assert_eq!(bought.state(), json!(["ordering", 1]));
    }
}

#[test]
fn a_dropped_line_hides_only_its_own_catalogue_part() {
    let mut sandbox = Sandbox::new();
    let order = sandbox.order_from_toyota(seeded_job());
    let lines = [BUMPER, HEADLAMP].map(|id| json!({ "part_id": id, "available": false }));
    sandbox.ok("supplier.procurements.update", json!({ "id": order["id"], "lines": lines }));
    let from_toyota = |sandbox: &mut Sandbox, plate| {
        sandbox
            .ok("repairer.jobs.update", json!({ "identity": seeded_job(), "data": { "vehicle": { "plate": plate } } }));
        let offers = sandbox.basket()["offers"].clone();
        offers.as_array().unwrap().iter().any(|it| it["supplier_id"] == TOYOTA && it["part_id"] == BUMPER)
    };
    assert_eq!(["MQD317", "LTR482"].map(|plate| from_toyota(&mut sandbox, plate)), [true, false]);

    // A scenario that was written by hand has offer ids of its own, and its lines go by their names.
    let mut world = sandbox.ok("world.export", json!({}));
    world["procurements"][0]["dropped_lines"][0]["offer_id"] = json!(TOYOTA);
    sandbox.ok("world.import", world);
    assert!(!from_toyota(&mut sandbox, "LTR482"));
}

#[test]
fn a_job_s_tax_is_that_of_its_invoices_less_that_of_its_credits() {
    let mut sandbox = Sandbox::new();
    let mut taxes = Vec::new();
    for (part_id, price) in [(BUMPER, "452.00"), (HEADLAMP, "610.00")] {
        let offer = sandbox.basket()["offers"].as_array().unwrap().iter().find(|it| it["part_id"] == part_id).cloned();
        let request = json!({ "identity": seeded_job(), "offer_ids": [offer.unwrap()["id"]] });
        let id = sandbox.ok("repairer.procurements.insert", request)["id"].clone();
        sandbox.ok("supplier.procurements.confirm", json!({ "id": id }));
        let lines = json!([{ "part_id": part_id, "unit_price": price }]);
        taxes.push(sandbox.ok("supplier.invoices.update", json!({ "procurement_id": id, "lines": lines })));
    }
    assert_eq!([&taxes[0]["tax"], &taxes[1]["tax"]], ["58.96", "79.57"]);
    assert_eq!(sandbox.read("repairer.jobs.costs.get")["tax"], "138.53");
    let mut bought = Bought { sandbox, order: taxes[1]["procurement_id"].clone() };
    bought.send_back(1, false);
    assert_eq!(bought.sandbox.read("repairer.jobs.costs.get")["tax"], "58.96");
}

#[test]
fn a_revision_shows_a_price_that_was_moved_into_freight() {
    let mut bought = Bought::new(1);
    assert_eq!(bought.invoice_for(1)["revision"], 1);
    let moved = json!({ "lines": [{ "part_id": HEADLAMP, "unit_price": 0 }], "freight": 610 });
    for _ in 0..2 {
        let invoice = bought.invoice("supplier.invoices.update", moved.clone());
        assert_eq!((&invoice["total"], &invoice["revision"]), (&json!("1099.00"), &json!(2)));
    }
    let stale = json!({ "procurement_id": bought.order, "total": "1099.00", "revision": 1 });
    assert!(bought.sandbox.refused("repairer.invoices.accept", stale, 409).contains("revision 2, not 1"));
    for _ in 0..2 {
        let accepted = bought.invoice("repairer.invoices.accept", json!({ "total": "1099.00", "revision": 2 }));
        assert_eq!(accepted["status"]["type"], "reconciled");
    }
}
