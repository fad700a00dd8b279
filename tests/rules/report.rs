//! The report must find the careless client, and leave the careful one alone.

use serde_json::{Value, json};

use crate::support::{CONSUMER, REPAIRER, Sandbox, seeded_job};

fn after_fault(effect: &str) -> Sandbox {
    let mut sandbox = Sandbox::new();
    sandbox.fault(effect, json!({ "method": "*", "times": 1 }));
    sandbox
}

fn add_radiator(sandbox: &mut Sandbox) {
    sandbox.call("repairer.jobs.parts.insert", json!({ "identity": seeded_job(), "parts": [{ "name": "Radiator" }] }));
}

/// Each finding that is more than information, as "severity rule".
fn findings(sandbox: &mut Sandbox) -> Vec<String> {
    let all = sandbox.ok("report.get", json!({}))["findings"].as_array().unwrap().clone();
    let text = |it: &Value| format!("{} {}", it["severity"].as_str().unwrap(), it["rule"].as_str().unwrap());
    all.iter().filter(|it| it["severity"] != "info").map(text).collect()
}

const NONE: [&str; 0] = [];

#[test]
fn a_blind_retry_is_an_error_and_one_after_a_read_only_a_warning() {
    for effect in ["lost_response", "malformed", "no_answer"] {
        let mut sandbox = after_fault(effect);
        add_radiator(&mut sandbox);
        add_radiator(&mut sandbox);
        assert_eq!(findings(&mut sandbox), ["error duplicate_after_lost_response"], "{effect}");
        assert!(!sandbox.ok("report.get", json!({})).to_string().contains("To open a job"));
    }
    let mut sandbox = after_fault("lost_response");
    add_radiator(&mut sandbox);
    sandbox.read("repairer.jobs.parts.list");
    add_radiator(&mut sandbox);
    assert_eq!(findings(&mut sandbox), ["warning duplicate_after_lost_response"]);
}

#[test]
fn the_same_write_days_later_or_after_a_cancel_is_no_retry() {
    let mut sandbox = after_fault("lost_response");
    add_radiator(&mut sandbox);
    sandbox.read("repairer.jobs.parts.list");
    sandbox.ok("clock.advance", json!({ "seconds": 200_000 }));
    add_radiator(&mut sandbox);

    let order = json!({ "identity": seeded_job(), "offer_ids": [sandbox.basket()["offers"][0]["id"]] });
    sandbox.fault("lost_response", json!({ "method": "*", "times": 1 }));
    sandbox.call("repairer.procurements.insert", order.clone());
    let id = sandbox.read("repairer.procurements.list")["items"][0]["id"].clone();
    sandbox.ok("repairer.procurements.cancel", json!({ "id": id }));
    sandbox.ok("repairer.procurements.insert", order);
    assert_eq!(findings(&mut sandbox), NONE);
}

#[test]
fn a_repeat_after_a_slow_answer_has_arrived_is_no_retry() {
    let mut sandbox = Sandbox::new();
    sandbox.fault("delay", json!({ "method": "*", "times": 1, "effect": { "ms": 2000 } }));
    add_radiator(&mut sandbox);
    add_radiator(&mut sandbox);
    assert_eq!(findings(&mut sandbox), NONE);
}

#[test]
fn another_worker_is_not_blamed_for_a_429_that_it_never_saw() {
    let mut sandbox = after_fault("rate_limit");
    sandbox.call("businesses.list", json!({}));
    let headers = [
        ("authorization", REPAIRER.0),
        ("partly-integration-id", REPAIRER.1),
        ("content-type", "application/json"),
        ("user-agent", "other"),
    ];
    sandbox.post("/api/2026-01/businesses.list", &headers, b"{}");
    assert_eq!(findings(&mut sandbox), NONE);

    sandbox.ok("businesses.list", json!({}));
    sandbox.wait_millis(1000);
    sandbox.ok("businesses.list", json!({}));
    assert_eq!(findings(&mut sandbox), NONE);
}

#[test]
fn looking_again_before_a_retried_write_is_no_retry_of_the_refusal() {
    let mut sandbox = Sandbox::new();
    sandbox.fault("error", json!({ "method": "repairer.jobs.insert", "times": 1 }));
    for _ in 0..2 {
        sandbox.call("repairer.jobs.get", json!({ "identity": { "external": "new" } }));
        sandbox.call("repairer.jobs.insert", json!({ "identity": { "external": "new" }, "if": {}, "data": {} }));
    }
    assert_eq!(findings(&mut sandbox), NONE);
}

#[test]
fn a_failure_that_is_never_retried_is_a_warning() {
    for effect in ["error", "rate_limit", "lost_response"] {
        let mut sandbox = after_fault(effect);
        add_radiator(&mut sandbox);
        assert_eq!(findings(&mut sandbox), ["warning retryable_failure_not_retried"], "{effect}");
    }
}

#[test]
fn a_cursor_that_is_never_followed_is_a_warning() {
    let mut sandbox = Sandbox::new();
    sandbox.ok("world.reset", json!({ "scenario": "busy-shop" }));
    let cursor = sandbox.ok("repairer.jobs.list", json!({}))["pagination"]["next_cursor"].clone();
    assert_eq!(findings(&mut sandbox), ["warning cursor_not_followed"]);
    sandbox.ok("repairer.jobs.list", json!({ "page": { "cursor": cursor } }));
    assert_eq!(findings(&mut sandbox), NONE);
}

#[test]
fn an_accepted_forgery_and_a_refused_new_type_are_errors() {
    for (effect, status, expected) in [
        ("unsigned_event", 200, Some("error forgery_accepted")),
        ("unsigned_event", 401, None),
        ("unknown_event", 500, Some("error unknown_event_refused")),
        ("unknown_event", 200, None),
    ] {
        let mut sandbox = Sandbox::new();
        sandbox.subscribe(REPAIRER, CONSUMER);
        sandbox.consumer_status = Some(status);
        sandbox.fault(effect, json!({}));
        sandbox.open_job("a");
        assert_eq!(findings(&mut sandbox).iter().find(|it| it.starts_with("error")).map(|it| &**it), expected);
    }
}

#[test]
fn polling_until_the_supplier_answers_is_no_error() {
    let mut sandbox = Sandbox::new();
    let id = sandbox.order_from_toyota(seeded_job())["id"].clone();
    let asked = json!({ "procurement_id": id, "total": "1099.00" });
    for (polls, expected) in [(4, &NONE[..]), (1, &["warning polls_instead_of_webhooks"])] {
        for _ in 0..polls {
            sandbox.refused("repairer.invoices.reconcile", json!({ "procurement_id": id }), 422);
        }
        sandbox.refused("repairer.invoices.accept", asked.clone(), 422);
        sandbox.evict();
        assert_eq!(findings(&mut sandbox), expected);
    }
    sandbox.ok("repairer.procurements.cancel", json!({ "id": id }));
    for _ in 0..2 {
        sandbox.refused("repairer.invoices.reconcile", json!({ "procurement_id": id }), 422);
    }
    assert_eq!(findings(&mut sandbox)[0], "error retried_permanent_error");
}

#[test]
fn an_idempotency_key_is_ignored_and_warned_of() {
    let mut sandbox = Sandbox::new();
    let headers = [
        ("authorization", REPAIRER.0),
        ("partly-integration-id", REPAIRER.1),
        ("content-type", "application/json"),
        ("Idempotency-Key", "one"),
    ];
    let body = json!({ "identity": seeded_job(), "parts": [{ "name": "Radiator" }] }).to_string();
    for _ in 0..2 {
        sandbox.post("/api/2026-01/repairer.jobs.parts.insert", &headers, body.as_bytes());
    }
    assert_eq!(sandbox.read("repairer.jobs.parts.list")["items"].as_array().unwrap().len(), 8);
    assert_eq!(findings(&mut sandbox), ["warning idempotency_key_ignored"]);
}

#[test]
fn a_job_s_insert_without_data_or_if_is_warned_of() {
    let (data, condition) = (json!({ "claim_number": "7" }), json!({ "exists": "ignore" }));
    for (mut body, is_whole) in [
        (json!({ "data": data, "if": condition }), true),
        (json!({ "data": { "claim_number": "7".repeat(5000) }, "if": condition }), true),
        (json!({ "data": data }), false),
        (json!({ "claim_number": "7", "if": condition }), false),
        (json!({ "data": null, "if": condition }), false),
    ] {
        let mut sandbox = Sandbox::new();
        body["identity"] = json!({ "external": "new" });
        sandbox.ok("repairer.jobs.insert", body);
        assert_eq!(findings(&mut sandbox), Vec::from_iter((!is_whole).then_some("warning job_insert_incomplete")));
    }
}
