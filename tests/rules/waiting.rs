//! `events.wait`, and the filter that it shares with `events.list`.

use serde_json::{Value, json};

use crate::support::{CONSUMER, REPAIRER, Sandbox, seeded_job};

/// The types that a wait answers with, and the milliseconds that it took.
fn wait(sandbox: &mut Sandbox, request: Value) -> (Value, i64) {
    let asked_at = sandbox.now;
    let items = sandbox.ok("events.wait", request)["items"].clone();
    (items.as_array().unwrap().iter().map(|it| it["event_type"].clone()).collect(), sandbox.now.millis_since(asked_at))
}

#[test]
fn it_answers_at_once_for_what_has_happened_and_waits_for_what_is_to_come() {
    let mut sandbox = Sandbox::new();
    sandbox.ok("autopilot.set", json!({ "supplier": { "confirms_after_seconds": 3 } }));
    sandbox.order_from_toyota(seeded_job());
    assert_eq!(
        wait(&mut sandbox, json!({ "integration_id": REPAIRER.1 })),
        (json!(["procurement.order_requested"]), 0)
    );
    let seen = sandbox.all("events.list").pop().unwrap();
    let confirmed = json!(["procurement.order_confirmed"]);
    assert_eq!(
        wait(&mut sandbox, json!({ "integration_id": REPAIRER.1, "after": seen["sequence"] })),
        (confirmed.clone(), 3000)
    );
    assert_eq!(wait(&mut sandbox, json!({ "integration_id": REPAIRER.1, "after": seen["id"] })), (confirmed, 0));
}

#[test]
fn the_other_side_s_copy_does_not_end_a_wait_for_the_subscriber() {
    let mut sandbox = Sandbox::new();
    sandbox.subscribe(REPAIRER, CONSUMER);
    sandbox.fault("swapped_events", json!({ "effect": { "ms": 700 } }));
    sandbox.order_from_toyota(seeded_job());
    assert_eq!(wait(&mut sandbox, json!({ "event_type": "procurement.*" })).1, 700);
}

#[test]
fn idle_waits_for_what_is_due_and_not_for_a_later_retry() {
    let mut sandbox = Sandbox::new();
    assert_eq!(wait(&mut sandbox, json!({ "idle": true })), (json!([]), 0));
    sandbox.subscribe(REPAIRER, CONSUMER);
    sandbox.consumer_status = Some(500);
    sandbox.fault("swapped_events", json!({}));
    sandbox.open_job("a");
    assert_eq!(wait(&mut sandbox, json!({ "idle": true })), (json!(["job.inserted"]), 500));
    assert_eq!(sandbox.received.len(), 1);
}

#[test]
fn a_time_out_lists_what_did_happen() {
    let mut sandbox = Sandbox::new();
    sandbox.open_job("a");
    let asked_at = sandbox.now;
    let hint = sandbox.refused("events.wait", json!({ "event_type": "job.completed", "timeout_ms": 250 }), 422);
    assert!(hint.contains("waiting for job.completed") && hint.contains("job.inserted for"), "{hint}");
    assert_eq!(sandbox.now.millis_since(asked_at), 250);
    assert!(sandbox.refused("events.wait", json!({ "event_type": "job.complete" }), 400).contains("job.completed?"));
}

#[test]
fn a_list_can_keep_to_one_type() {
    let mut sandbox = Sandbox::new();
    for reference in ["a", "b", "c"] {
        sandbox.open_job(reference);
    }
    sandbox.run_lifecycle();
    let newest = sandbox.ok("events.list", json!({ "event_type": "job.inserted", "latest": 2 }));
    assert_eq!(newest["items"], json!(sandbox.all("events.list")[1..3]));
}
