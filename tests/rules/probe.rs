//! What the probe and the report make of a consumer that accepts nothing.

use serde_json::{Value, json};

use crate::support::{CONSUMER, REPAIRER, Sandbox};

fn answering(status: u16) -> Sandbox {
    let mut sandbox = Sandbox::new();
    sandbox.consumer_status = Some(status);
    sandbox.subscribe(REPAIRER, CONSUMER);
    sandbox
}

fn finding(sandbox: &mut Sandbox, rule: &str) -> Option<Value> {
    sandbox.ok("report.get", json!({}))["findings"].as_array().unwrap().iter().find(|it| it["rule"] == rule).cloned()
}

#[test]
fn refusing_everything_passes_no_check_and_only_a_refused_signature_blames_the_hmac() {
    for (status, words) in [
        (401, "HMAC"),
        (404, "answered its valid event with 404"),
        (502, "answered its valid event with 502"),
        (521, "connection was refused"),
        (526, "certificate"),
        (530, "host name was not found"),
    ] {
        let mut sandbox = answering(status);
        let result = sandbox.ok("webhooks.probe", json!({ "integration_id": REPAIRER.1 }));
        let each =
            |field: &str| result["checks"].as_array().unwrap().iter().map(|it| it[field].clone()).collect::<Value>();
        assert_eq!(each("passed"), json!([false, false, false, false, false]));
        assert_eq!(each("conclusive"), json!([true, false, false, false, false]));
        assert_eq!(each("status")[0], status);

        let found = finding(&mut sandbox, "webhook_not_verified").unwrap();
        assert_eq!(found["severity"], "warning");
        assert!(found["message"].as_str().unwrap().contains(words), "{found}");
        assert_eq!(format!("{result}{found}").contains("HMAC"), status == 401, "{result}{found}");
    }
}

#[test]
fn a_consumer_that_was_not_reached_has_refused_no_event() {
    for (status, is_blamed) in [(400, true), (530, false)] {
        let mut sandbox = answering(status);
        sandbox.fault("unknown_event", json!({ "event_type": "job.inserted" }));
        sandbox.open_job("A");
        assert_eq!(finding(&mut sandbox, "unknown_event_refused").is_some(), is_blamed);
    }
}
