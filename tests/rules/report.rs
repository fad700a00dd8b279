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
        sandbox.call("repairer.jobs.insert", json!({ "identity": { "external": "new" } }));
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
