use serde_json::json;

use crate::support::{Sandbox, seeded_job};

#[test]
fn cancelling_or_declining_frees_the_parts_under_the_same_offer_ids() {
    for method in ["repairer.procurements.cancel", "supplier.procurements.decline"] {
        let mut sandbox = Sandbox::new();
        let job = json!({ "identity": seeded_job() });
        let basket = sandbox.ok("repairer.jobs.baskets.latest.get", job.clone());
        let order = json!({ "id": sandbox.order_from_toyota(seeded_job())["id"] });
        assert_ne!(sandbox.ok("repairer.jobs.baskets.latest.get", job.clone()), basket);
        assert_eq!(sandbox.ok(method, order.clone())["status"]["type"], "cancelled");
        assert_eq!(sandbox.ok("repairer.jobs.baskets.latest.get", job.clone()), basket);
        assert_eq!(sandbox.ok("repairer.jobs.get", job)["status"]["type"], "draft");
        assert_eq!(sandbox.call("supplier.procurements.confirm", order).status, 422);

        let order = json!({ "id": sandbox.order_from_toyota(seeded_job())["id"] });
        sandbox.ok("supplier.procurements.confirm", order.clone());
        assert_eq!(sandbox.call(method, order).status, 422);
        let cancelled = sandbox.ok("supplier.procurements.list", json!({ "status": "cancelled" }));
        assert_eq!(cancelled["items"].as_array().unwrap().len(), 1);
    }
}

#[test]
fn an_order_takes_one_suppliers_offers_and_only_that_supplier_sees_it() {
    let mut sandbox = Sandbox::new();
    let basket = sandbox.ok("repairer.jobs.baskets.latest.get", json!({ "identity": seeded_job() }));
    let offer = |index: usize| basket["offers"][index]["id"].clone();
    let mut order =
        |ids| sandbox.call("repairer.procurements.insert", json!({ "identity": seeded_job(), "offer_ids": ids }));
    assert_eq!(order(json!([])).status, 400);
    assert_eq!(order(json!([basket["offers"][0]["part_id"]])).status, 404);
    assert_eq!(order(json!([offer(0), offer(0)])).status, 422);
    assert_eq!(order(json!([offer(0), offer(4)])).status, 422);
    let elsewhere = json!({ "id": crate::support::body_of(&order(json!([offer(1)])))["id"] });
    for method in ["supplier.procurements.confirm", "supplier.procurements.get", "supplier.procurements.decline"] {
        assert_eq!(sandbox.call(method, elsewhere.clone()).body, r#"{"type":"not_found"}"#);
    }
    assert_eq!(sandbox.ok("supplier.procurements.list", json!({}))["items"], json!([]));
}

#[test]
fn an_invoice_exists_from_confirmation_and_is_final_once_reconciled() {
    let mut sandbox = Sandbox::new();
    let id = sandbox.order_from_toyota(seeded_job())["id"].clone();
    let invoice = json!({ "procurement_id": id });
    assert_eq!(sandbox.call("repairer.invoices.get", invoice.clone()).status, 404);
    assert_eq!(sandbox.call("repairer.invoices.reconcile", invoice.clone()).status, 422);
    sandbox.ok("supplier.procurements.confirm", json!({ "id": id }));
    for (freight, total, tax) in
        [(json!(0.1), "1099.10", "143.36"), (json!(" 12.500"), "1111.50", "144.98"), (json!(null), "1099.00", "143.35")]
    {
        let updated = sandbox.ok("supplier.invoices.update", json!({ "procurement_id": id, "freight": freight }));
        assert_eq!((&updated["total"], &updated["tax"]), (&json!(total), &json!(tax)));
    }
    let reconciled = sandbox.ok("repairer.invoices.reconcile", invoice.clone());
    assert_eq!(sandbox.ok("repairer.invoices.reconcile", invoice), reconciled);
    assert_eq!(sandbox.call("supplier.invoices.update", json!({ "procurement_id": id, "freight": 1 })).status, 422);
}
