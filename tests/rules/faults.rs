//! The faults that a drill uses, as a user's own test would set them.

use serde_json::{Value, json};

use crate::support::{CONSUMER, REPAIRER, SUPPLIER, Sandbox, body_of, seeded_job};

fn subscribed() -> Sandbox {
    let mut sandbox = Sandbox::new();
    sandbox.ok("clock.freeze", json!({ "frozen": true }));
    sandbox.subscribe(REPAIRER, CONSUMER);
    sandbox
}

fn references(sandbox: &Sandbox) -> Vec<&str> {
    sandbox.received.iter().map(|(_, event)| event["data"]["external_id"].as_str().unwrap_or("none")).collect()
}

#[test]
fn a_fault_can_skip_calls_and_keep_to_one_integration() {
    let mut sandbox = Sandbox::new();
    sandbox.fault("error", json!({ "method": "businesses.list", "integration_id": SUPPLIER.1, "skip": 1, "times": 1 }));
    let statuses =
        [REPAIRER, SUPPLIER, REPAIRER, SUPPLIER, SUPPLIER].map(|it| sandbox.call_as(it, "businesses.list", b"").status);
    assert_eq!(statuses, [200, 200, 200, 500, 200]);
}

#[test]
fn a_fault_with_an_id_of_its_own_shifts_no_seeded_id() {
    let job_id = |faults: &[Value]| {
        let mut sandbox = Sandbox::new();
        sandbox.ok("world.reset", json!({ "random_seed": 1 }));
        for fault in faults {
            sandbox.fault("stale_event", fault.clone());
        }
        sandbox.open_job("a")["id"].clone()
    };
    assert_eq!(job_id(&[json!({ "id": REPAIRER.1 })]), job_id(&[]));
}

#[test]
fn a_wrong_fault_names_its_mistake() {
    for (fault, status, words) in [
        (json!({ "effect": { "type": "error" } }), 400, "method: is missing"),
        (json!({ "effect": { "type": "stale_event" }, "method": "repairer.*" }), 400, "event_type"),
        (json!({ "effect": { "type": "error" }, "method": "*", "event_type": "job.*" }), 400, "meets calls"),
        (json!({ "effect": { "type": "stale_event" }, "event_type": "job.insert" }), 400, "job.inserted?"),
        (json!({ "effect": { "type": "dropped_request" }, "method": "*" }), 422, "can't drop a connection"),
    ] {
        let mut sandbox = Sandbox::new();
        sandbox.basket();
        let hint = sandbox.refused("faults.insert", fault, status);
        assert!(hint.contains(words), "{hint}");
    }
}

#[test]
fn small_pages_lose_nothing_and_unknown_fields_change_nothing_else() {
    let mut sandbox = Sandbox::new();
    sandbox.open_job("second");
    let jobs = sandbox.all("repairer.jobs.list");
    sandbox.fault("small_pages", json!({ "method": "*", "times": 3 }));
    assert_eq!(sandbox.ok("repairer.jobs.list", json!({}))["items"], json!([jobs[0]]));
    assert_eq!(sandbox.all("repairer.jobs.list"), jobs);

    sandbox.fault("unknown_fields", json!({ "method": "*" }));
    let job = sandbox.read("repairer.jobs.get");
    assert!(job["added_in_a_later_release"].is_object() && job["status"]["added_in_a_later_release"].is_object());
    assert_eq!(job["claim_number"], jobs[0]["claim_number"]);
    let missing = json!({ "identity": { "external": "none" }, "parts": [{ "name": "Hood" }] });
    assert_eq!(body_of(&sandbox.call("repairer.jobs.parts.insert", missing)), "not_found");
}

#[test]
fn a_call_with_no_answer_takes_effect_and_has_no_status() {
    let mut sandbox = Sandbox::new();
    sandbox.fault("no_answer", json!({ "method": "*", "times": 1 }));
    let asked_at = sandbox.now;
    sandbox.call("repairer.jobs.parts.insert", json!({ "identity": seeded_job(), "parts": [{ "name": "Hood" }] }));
    assert_eq!(sandbox.now.millis_since(asked_at), 300_000);
    assert_eq!(sandbox.all("requests.list")[0]["status"], 0);
    assert_eq!(sandbox.read("repairer.jobs.parts.list")["items"][6]["name"], "Hood");
}

#[test]
fn an_extra_delivery_goes_ahead_of_its_event_and_is_no_attempt() {
    for (fault, has_same_id, event_type) in [
        ("duplicate_event", true, "job.inserted"),
        ("tampered_event", false, "job.inserted"),
        ("stale_event", false, "job.inserted"),
        ("unknown_event", false, "later_release.added"),
    ] {
        let mut sandbox = subscribed();
        sandbox.fault(fault, json!({ "event_type": "job.*", "times": 1 }));
        sandbox.open_job("a");
        sandbox.open_job("b");
        let [(_, extra), (_, real), _] = sandbox.received.as_slice() else { panic!("{:?}", sandbox.received) };
        assert_eq!((extra["id"] == real["id"], &extra["event_type"]), (has_same_id, &json!(event_type)));
        let listed = sandbox.all("events.list").remove(0);
        assert_eq!(
            (listed["attempts"].as_array().unwrap().len(), &listed["disturbance"]["attempt"]["status"]),
            (1, &json!(200))
        );
    }
}

#[test]
fn the_sink_refuses_each_forgery() {
    for fault in ["tampered_event", "unsigned_event", "stale_event"] {
        let mut sandbox = Sandbox::new();
        sandbox.subscribe(REPAIRER, "/__webhooks/sink");
        sandbox.fault(fault, json!({}));
        sandbox.open_job("a");
        let event = sandbox.all("events.list").remove(0);
        assert!(event["disturbance"]["attempt"]["status"].as_u64() >= Some(400), "{fault}");
        assert_eq!(event["status"]["type"], "delivered");
    }
}

#[test]
fn neighbours_are_swapped_and_a_lone_event_is_held_only_briefly() {
    let mut sandbox = subscribed();
    sandbox.fault("swapped_events", json!({}));
    for reference in ["a", "b", "c", "d", "e"] {
        sandbox.open_job(reference);
    }
    sandbox.evict();
    sandbox.wait_millis(499);
    assert_eq!(references(&sandbox), ["b", "a", "d", "c"]);
    sandbox.wait_millis(1);
    assert_eq!(references(&sandbox).last(), Some(&"e"));
    let events = sandbox.all("events.list");
    assert_eq!(events[0]["disturbance"]["overtaken_by"], events[1]["id"]);
}
