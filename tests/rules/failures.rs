//! When the storage fails.

use serde_json::json;

use crate::support::{CONSUMER, REPAIRER, Sandbox, demo_install, seeded_job};

#[test]
fn a_write_that_is_not_stored_is_a_500_and_leaves_nothing_behind() {
    let mut sandbox = Sandbox::new();
    sandbox.subscribe(REPAIRER, "http://localhost:3000");
    let calls =
        [("integrations.insert", demo_install()), ("repairer.jobs.insert", json!({ "identity": { "external": "A" } }))];
    sandbox.world.refuses_writes.set(true);
    for (method, body) in calls.clone() {
        let reply = sandbox.call(method, body);
        assert_eq!((reply.status, &*reply.body), (500, r#"{"type":"internal"}"#));
    }
    assert_eq!(sandbox.ok("world.get", json!({}))["counts"]["jobs"], 1);
    assert!(sandbox.received.is_empty());

    sandbox.world.refuses_writes.set(false);
    for (method, body) in calls {
        sandbox.ok(method, body);
    }
    assert_eq!(sandbox.received.len(), 1);
}

#[test]
fn a_journal_that_cannot_be_stored_fails_no_call_and_stays_bounded() {
    let mut sandbox = Sandbox::new();
    sandbox.journal.refuses_writes.set(true);
    for _ in 0..1100 {
        sandbox.ok("businesses.list", json!({}));
    }
    assert!(sandbox.tenant.journal.flush().is_err());
    assert_eq!(sandbox.all("requests.list").len(), 1000);
}

#[test]
fn an_autopilot_that_cannot_read_does_not_spin_the_alarm() {
    let mut sandbox = Sandbox::new();
    sandbox.consumer_status = Some(500);
    sandbox.subscribe(REPAIRER, CONSUMER);
    sandbox.ok("autopilot.set", json!({ "supplier": { "confirms_after_seconds": 10 } }));
    let id = sandbox.order_from_toyota(seeded_job())["id"].clone();
    sandbox.world.refuses_scans.set(true);
    sandbox.wait_millis(60_000);
    assert!(sandbox.wakes.len() < 10);

    sandbox.world.refuses_scans.set(false);
    assert_eq!(sandbox.ok("repairer.procurements.get", json!({ "id": id }))["status"]["type"], "order_confirmed");
}
