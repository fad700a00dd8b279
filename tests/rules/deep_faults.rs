//! The faults of the deep drill, as a user's own test would set them.

use rails_sandbox::world::Random;
use serde_json::{Value, json};

use crate::support::{CONSUMER, REPAIRER, SUPPLIER, Sandbox, body_of, seeded_job};

const ADD: &str = "repairer.jobs.parts.insert";
const PARTS: &str = "repairer.jobs.parts.list";

fn hood() -> Value {
    json!({ "identity": seeded_job(), "parts": [{ "name": "Hood" }] })
}

fn status_of(sandbox: &mut Sandbox, method: &str, reference: &str) -> u16 {
    sandbox.call(method, json!({ "identity": { "external": reference } })).status
}

fn businesses(sandbox: &mut Sandbox) -> [u16; 2] {
    [REPAIRER, SUPPLIER].map(|it| sandbox.call_as(it, "businesses.list", b"").status)
}

fn findings(sandbox: &mut Sandbox, rule: &str) -> Vec<Value> {
    let report = sandbox.ok("report.get", json!({}));
    let found = report["findings"].as_array().unwrap().iter().filter(|it| it["rule"] == rule);
    found.map(|it| it["severity"].clone()).collect()
}

#[test]
fn a_500_has_no_effect_and_a_502_hides_one() {
    let mut sandbox = Sandbox::new();
    sandbox.fault("server_error", json!({ "method": ADD, "times": 1 }));
    sandbox.fault("gateway_error", json!({ "method": ADD, "times": 1 }));
    assert_eq!(body_of(&sandbox.call(ADD, hood())), json!({ "type": "internal" }));
    let page = sandbox.call(ADD, hood());
    assert_eq!((page.status, page.header("content-type")), (502, Some("text/html; charset=utf-8")));
    sandbox.ok(ADD, hood());
    assert_eq!(findings(&mut sandbox, "duplicate_after_lost_response"), ["error"]);
    assert_eq!(sandbox.read(PARTS)["items"].as_array().unwrap().len(), 8);
}

#[test]
fn a_repeated_error_keeps_to_the_same_call() {
    let mut sandbox = Sandbox::new();
    sandbox.fault("repeated_error", json!({ "method": "*", "times": 1 }));
    let statuses = ["a", "b", "a", "a"].map(|it| status_of(&mut sandbox, "repairer.jobs.insert", it));
    assert_eq!(statuses, [503, 200, 503, 200]);
}

#[test]
fn a_failed_recovery_meets_the_next_read_of_the_same_job() {
    let mut sandbox = Sandbox::new();
    sandbox.open_job("other");
    sandbox.fault("failed_recovery", json!({ "times": 1 }));
    sandbox.read(PARTS);
    assert_eq!(sandbox.call(ADD, hood()).status, 503);
    sandbox.evict();
    assert_eq!(sandbox.call_as(SUPPLIER, "businesses.list", b"").status, 200);
    assert_eq!(["other", "CCC-2026-04817"].map(|it| status_of(&mut sandbox, PARTS, it)), [200, 503]);
    assert_eq!(sandbox.read(PARTS)["items"][6]["name"], "Hood");
}

#[test]
fn a_retry_date_is_rounded_up_and_the_report_holds_a_client_to_it() {
    let mut sandbox = Sandbox::new();
    sandbox.now = rails_sandbox::world::Time::parse("2026-03-02T09:00:00.250Z").unwrap();
    sandbox.fault("retry_after_date", json!({ "method": "*", "times": 1, "effect": { "retry_after_seconds": 5 } }));
    let reply = sandbox.call("businesses.list", json!({}));
    assert_eq!((reply.status, reply.header("retry-after")), (429, Some("Mon, 02 Mar 2026 09:00:06 GMT")));
    sandbox.wait_millis(4000);
    sandbox.ok("businesses.list", json!({}));
    assert_eq!(findings(&mut sandbox, "ignored_retry_after"), ["error"]);
}

#[test]
fn an_outage_begins_at_its_method_meets_everyone_and_ends_on_either_clock() {
    for moves_clock in [false, true] {
        let mut sandbox = Sandbox::new();
        sandbox.ok("clock.freeze", json!({ "frozen": true }));
        sandbox.fault("outage", json!({ "method": ADD }));
        assert_eq!(businesses(&mut sandbox), [200, 200]);
        assert_eq!(sandbox.call(ADD, hood()).status, 503);
        sandbox.wait_millis(2999);
        assert_eq!(businesses(&mut sandbox), [503, 503]);
        if moves_clock {
            sandbox.ok("clock.advance", json!({ "seconds": 3 }));
        } else {
            sandbox.wait_millis(1);
        }
        assert_eq!(sandbox.ok("faults.list", json!({}))["items"], json!([]));
        sandbox.ok(ADD, hood());
    }
}

#[test]
fn a_revoked_key_stays_so_until_its_fault_is_deleted() {
    let mut sandbox = Sandbox::new();
    sandbox.fault("revoked_key", json!({ "method": ADD, "times": 1 }));
    assert_eq!(body_of(&sandbox.call(ADD, hood())), json!({ "type": "unauthorized" }));
    sandbox.wait_millis(600_000);
    assert_eq!(businesses(&mut sandbox), [401, 200]);
    sandbox.ok("faults.delete", json!({}));
    assert_eq!(businesses(&mut sandbox), [200, 200]);
}

#[test]
fn the_report_is_sure_of_a_missing_pause_only_after_many_quick_repeats() {
    for (method, calls, pause_millis, expected) in [
        (ADD, 21, 3, &["error"][..]),
        (PARTS, 21, 3, &["warning"]),
        (ADD, 20, 3, &["warning"]),
        (ADD, 3, 0, &[]),
        (ADD, 30, 5, &[]),
        (ADD, 60, 10, &["warning"]),
        (ADD, 60, 50, &[]),
    ] {
        let mut sandbox = Sandbox::new();
        sandbox.fault("outage", json!({ "effect": { "ms": 30_000 } }));
        for _ in 0..calls {
            sandbox.call(method, hood());
            sandbox.wait_millis(pause_millis);
        }
        assert_eq!(findings(&mut sandbox, "retried_without_pause"), expected, "{calls} at {pause_millis} ms");
    }
}

#[test]
fn the_report_counts_only_the_repeats_that_had_no_pause() {
    let mut sandbox = Sandbox::new();
    sandbox.fault("outage", json!({ "effect": { "ms": 30_000 } }));
    for pause_millis in [0, 3, 4, 1, 100, 2, 0] {
        sandbox.call(PARTS, hood());
        sandbox.wait_millis(pause_millis);
    }
    let report = sandbox.ok("report.get", json!({}));
    let findings = report["findings"].as_array().unwrap().iter();
    let counted: Vec<_> = findings.filter_map(|it| Some((it["rule"].as_str()?, it.get("quick_repeats")?))).collect();
    assert_eq!(counted, [("retried_without_pause", &json!(4))]);
}

#[test]
fn a_lost_event_is_listed_and_can_be_replayed() {
    let mut sandbox = Sandbox::new();
    sandbox.subscribe(REPAIRER, CONSUMER);
    sandbox.fault("lost_event", json!({ "times": 1 }));
    sandbox.open_job("a");
    sandbox.wait_millis(60_000);
    let event = sandbox.all("events.list").remove(0);
    assert_eq!((sandbox.received.len(), &event["disturbance"]["fault"]), (0, &json!("lost_event")));
    sandbox.ok("events.replay", json!({ "id": event["id"] }));
    assert_eq!(sandbox.received.len(), 1);
}

#[test]
fn the_sink_takes_a_reformatted_event_and_the_report_names_a_consumer_that_refuses_one() {
    for (url, expected) in [("/__webhooks/sink", &[][..]), (CONSUMER, &["error"])] {
        let mut sandbox = Sandbox::new();
        sandbox.consumer_status = Some(401);
        sandbox.subscribe(REPAIRER, url);
        sandbox.fault("reformatted_event", json!({}));
        sandbox.open_job("Ō/1");
        assert_eq!(findings(&mut sandbox, "reformatted_event_refused"), expected);
    }
}

#[test]
fn a_record_is_reshaped_in_a_response_and_in_an_event() {
    for (fault, field, expected) in [
        ("unknown_status", "/status", json!({ "type": "added_in_a_later_release" })),
        ("bare_statuses", "/status", json!("order_requested")),
        ("null_fields", "/lines/0/expected_at", Value::Null),
    ] {
        let mut sandbox = Sandbox::new();
        sandbox.subscribe(REPAIRER, CONSUMER);
        sandbox.fault(fault, json!({}));
        sandbox.fault(fault, json!({ "event_type": "*" }));
        let order = sandbox.order_from_toyota(seeded_job());
        assert_eq!((order.pointer(field), &order["total"]), (Some(&expected), &json!("1099.00")));
        assert_eq!(sandbox.received[0].1["data"], order);
    }
}

#[test]
fn a_jobs_status_is_never_bare_and_a_cursor_is_never_null() {
    let mut sandbox = Sandbox::new();
    sandbox.open_job("second");
    sandbox.fault("bare_statuses", json!({ "times": 1 }));
    sandbox.fault("null_fields", json!({}));
    assert_eq!(sandbox.job_status(), "draft");
    let page = sandbox.ok("repairer.jobs.list", json!({ "page": { "limit": 1 } }));
    assert_eq!([&page["items"][0]["vehicle"], &page["items"][0]["claim_number"]], [&Value::Null; 2]);
    assert!(page["pagination"]["next_cursor"].is_string());
}

#[test]
#[expect(clippy::cast_possible_truncation, reason = "that is the mistake")]
fn odd_cents_stay_on_the_order_and_lose_a_cent_to_a_float() {
    let mut sandbox = Sandbox::new();
    sandbox.fault("odd_cents", json!({}));
    let invoice = sandbox.run_lifecycle();
    let price = invoice["lines"][1]["unit_price"].as_str().unwrap();
    assert!(price.starts_with("610."), "{price}");
    let cents: i64 = price.replace('.', "").parse().unwrap();
    assert_eq!((price.parse::<f64>().unwrap() * 100.0) as i64, cents - 1);
    assert_eq!(invoice["status"]["type"], "reconciled");
}

#[test]
fn chosen_prices_hold_only_under_odd_cents() {
    let chosen = r#"[{"name": "Front bumper cover", "usual": "489.00", "price": "512.05"}]"#;
    let mut sandbox = Sandbox::with(Random::new("prices"), &[("CHOSEN_PRICES", chosen)]);
    assert_eq!(sandbox.basket()["offers"][0]["unit_price"], "489.00");
    sandbox.fault("odd_cents", json!({}));
    assert_eq!(sandbox.order_from_toyota(seeded_job())["lines"][0]["unit_price"], "512.05");
}

#[test]
fn a_dropped_line_is_one_that_can_be_bought_elsewhere() {
    let mut sandbox = Sandbox::new();
    let identity = json!({ "external": "A" });
    sandbox.ok("repairer.jobs.insert", json!({ "identity": identity, "vehicle": { "plate": "LTR482" } }));
    // Only one supplier sells the first.
    let parts = ["Front bumper reinforcement", "Grille"].map(|name| json!({ "name": name }));
    sandbox.ok(ADD, json!({ "identity": identity, "parts": parts }));
    let offers = sandbox.ok("repairer.jobs.baskets.latest.get", json!({ "identity": identity }))["offers"].clone();
    let offer_ids = [&offers[0]["id"], &offers[1]["id"]];
    sandbox.fault("dropped_line", json!({}));
    sandbox.ok("repairer.procurements.insert", json!({ "identity": identity, "offer_ids": offer_ids }));
    sandbox.ok("autopilot.set", json!({ "supplier": { "confirms_after_seconds": 0 } }));
    assert_eq!(sandbox.all("repairer.procurements.list")[0]["dropped_lines"][0]["name"], "Grille");
}

#[test]
fn the_autopilots_supplier_is_difficult_once() {
    let count = |list: &Value| list.as_array().unwrap().len();
    let after = |fault: &str| {
        let mut sandbox = Sandbox::new();
        sandbox.fault(fault, json!({ "times": 1 }));
        let id = sandbox.order_from_toyota(seeded_job())["id"].clone();
        assert_eq!(sandbox.all("requests.list")[1]["fault"], fault);
        sandbox.ok("autopilot.set", json!({ "supplier": { "confirms_after_seconds": 0 } }));
        (sandbox.ok("repairer.procurements.get", json!({ "id": id })), sandbox)
    };
    let (order, mut sandbox) = after("declined_order");
    assert_eq!(order["cancelled_by"], "supplier");
    sandbox.order_from_toyota(seeded_job());
    assert_eq!(sandbox.all("repairer.procurements.list")[1]["status"]["type"], "order_confirmed");

    let (order, _) = after("dropped_line");
    assert_eq!((count(&order["lines"]), &order["dropped_lines"][0]["name"]), (1, &json!("Front bumper cover")));
    assert!(after("back_order").0["lines"][0]["expected_at"].is_string());
    let (order, mut sandbox) = after("added_freight");
    let invoice = sandbox.ok("repairer.invoices.reconcile", json!({ "procurement_id": order["id"] }));
    assert_eq!(invoice["discrepancies"][0]["kind"], "freight");
}

#[test]
fn late_quotes_come_one_supplier_at_a_time() {
    let mut sandbox = Sandbox::new();
    sandbox.fault("late_quotes", json!({}));
    let pending = [(); 5].map(|()| {
        let count = sandbox.basket()["pending_suppliers"].as_array().unwrap().len();
        sandbox.wait_millis(500);
        count
    });
    assert_eq!(pending, [3, 2, 1, 0, 0]);
}

#[test]
fn an_order_is_cancelled_just_before_its_confirmation() {
    let mut sandbox = Sandbox::new();
    let id = sandbox.order_from_toyota(seeded_job())["id"].clone();
    sandbox.fault("cancelled_order", json!({ "times": 1 }));
    assert_eq!(sandbox.call("supplier.procurements.confirm", json!({ "id": id })).status, 422);
    assert_eq!(sandbox.ok("supplier.procurements.get", json!({ "id": id }))["cancelled_by"], "repairer");
}

#[test]
fn a_fault_that_could_never_fire_is_refused() {
    for (fault, words) in [
        (
            json!({ "effect": { "type": "declined_order" }, "method": "supplier.*" }),
            "only repairer.procurements.insert",
        ),
        (json!({ "effect": { "type": "early_event" }, "method": PARTS }), "meets writes"),
        (json!({ "effect": { "type": "null_fields" }, "method": PARTS, "event_type": "*" }), "meets events"),
    ] {
        let mut sandbox = Sandbox::new();
        sandbox.basket();
        let hint = sandbox.refused("faults.insert", fault, 400);
        assert!(hint.contains(words), "{hint}");
    }
}
