use serde_json::{Value, json};

use crate::support::{REPAIRER, Sandbox, demo_install, seeded_job};

fn read_job(sandbox: &mut Sandbox, number: usize) {
    sandbox.ok("repairer.jobs.get", json!({ "identity": seeded_job(), "number": number }));
}

#[test]
fn the_newest_1000_entries_are_kept_however_they_were_flushed() {
    for flush_every in [7, 333, 1001, 5000] {
        let mut sandbox = Sandbox::new();
        for number in 0..2400 {
            read_job(&mut sandbox, number);
            if number % flush_every == 0 {
                sandbox.evict();
            }
        }
        let before = sandbox.all("requests.list");
        assert!(before.iter().map(|entry| entry["request"]["number"].as_u64().unwrap()).eq(1400..2400));
        sandbox.evict();
        assert_eq!(sandbox.all("requests.list"), before);
        assert!(sandbox.journal.rows().rows.len() < 25);
    }
}

#[test]
fn a_thousand_reads_in_a_minute_write_few_rows() {
    let mut sandbox = Sandbox::new();
    for number in 0..1000 {
        read_job(&mut sandbox, number);
        sandbox.wait_millis(60);
    }
    assert!(sandbox.journal.rows_written.get() > 20, "the timer must store the journal");
    assert!(sandbox.world.rows_written.get() + sandbox.journal.rows_written.get() < 60);
}

#[test]
fn secrets_are_masked_in_any_spelling_and_in_broken_bodies() {
    let mut sandbox = Sandbox::new();
    let minted = sandbox.ok("integrations.insert", demo_install());
    let utf16: Vec<_> = r#"{"client_secret": "hunter2"}"#.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for body in [
        r#"{"clientSecret" : "x\"hunter2", "ACCESS-CODE": "hunter2"}"#.as_bytes(),
        b"{'client_secret': 'hunter2 hunter2',}",
        b"client_id=a&client_secret=hunter2&access_code=hunter2",
        "{“client_secret”: “hunter2”}".as_bytes(),
        b"{client_secret: hunter2}",
        br#"{"client_secret": "hunter2"#,
        br#"{"client_id": "secret_demo_8f3a", "client_secret": "", "access_code": "hunter2"}"#,
        &utf16,
    ] {
        sandbox.call_as(REPAIRER, "integrations.insert", body);
    }
    let entries = sandbox.all("requests.list");
    assert_eq!(
        entries[0]["request"],
        json!({ "client_id": "partly_client_demo", "client_secret": "***", "access_code": "***" })
    );
    assert_eq!(entries[0]["response"], json!({ "api_key": "***", "integration_id": minted["integration_id"] }));
    sandbox.evict();
    let everything = format!("{} {:?}", Value::from(entries), sandbox.journal.rows());
    for secret in ["hunter2", "secret_demo_8f3a", "ac_demo_valid_15m", minted["api_key"].as_str().unwrap()] {
        assert!(!everything.contains(secret), "{secret} in {everything}");
    }
}

#[test]
fn a_hint_that_names_a_secret_field_stays_readable() {
    let mut sandbox = Sandbox::new();
    sandbox.call("integrations.insert", json!({ "client_id": "a", "access_code": "b" }));
    assert_eq!(sandbox.all("requests.list")[0]["hint"], "client_secret: is missing; add it");
}

#[test]
fn a_long_body_is_cut_and_marked() {
    let mut sandbox = Sandbox::new();
    sandbox.call("businesses.list", json!({ "note": "ō".repeat(5000) }));
    let entries = sandbox.all("requests.list");
    assert!(entries[0]["request"].as_str().unwrap().ends_with("ōō… [cut: 10011 bytes in all]"));
}

#[test]
fn it_keeps_the_names_of_headers_and_query_parameters_but_no_private_value() {
    let mut sandbox = Sandbox::new();
    let headers = [("X-Shop", "private"), ("accept", "*/*"), ("x-empty", "")];
    sandbox.post("/api/2026-01/businesses.list?shop%20id=private&Flag&&Flag=2", &headers, b"");
    sandbox.post(&format!("/api/2026-01/businesses.list?{}", "a".repeat(3000)), &headers, b"");
    sandbox.evict();
    let names: Vec<_> =
        sandbox.all("requests.list").iter().map(|it| json!([it["header_names"], it["query_names"]])).collect();
    assert_eq!(names, [json!([["accept", "x-shop"], ["Flag", "shop id"]]), json!([null, null])]);
    assert!(!format!("{:?}", sandbox.journal.rows()).contains("private"));
}

#[test]
fn a_header_is_masked_unless_it_is_known_to_be_harmless() {
    let mut sandbox = Sandbox::new();
    let harmless = [("content-type", "application/json"), ("partly-integration-id", REPAIRER.1)];
    sandbox.post("/api/2026-01/businesses.list", &[&harmless[..], &[("Authorization", REPAIRER.0)]].concat(), b"");
    let misplaced = ["authorization", "partly-integration-id", "cookie"].map(|name| (name, "hunter2"));
    let in_harmless = [("user-agent", "shop/1 token=hunter2")];
    sandbox.post("/api/2026-01/businesses.list", &[&misplaced[..], &in_harmless].concat(), b"");
    sandbox.evict();
    let entries = sandbox.all("requests.list");
    assert_eq!(
        entries[0]["headers"],
        json!({ "authorization": "Bearer ***", "content-type": "application/json", "partly-integration-id": REPAIRER.1 })
    );
    assert_eq!(
        entries[1]["headers"],
        json!({ "authorization": "***", "cookie": "***", "partly-integration-id": "***", "user-agent": "shop/1 token=***" })
    );
    assert!(!format!("{:?}", sandbox.journal.rows()).contains("hunter2"));
}

#[test]
fn a_call_leads_to_the_events_that_it_fired_and_not_the_autopilots() {
    let mut sandbox = Sandbox::new();
    sandbox.ok("autopilot.set", json!({ "supplier": { "confirms_after_seconds": 0 } }));
    sandbox.open_job("before");
    sandbox.order_from_toyota(seeded_job());
    sandbox.evict();
    let fired = sandbox.all("requests.list").into_iter().map(|entry| {
        let events = sandbox.ok("events.list", json!({ "request_id": entry["id"], "latest": 5 }))["items"].clone();
        let types: Vec<_> = events.as_array().unwrap().iter().map(|event| &event["event_type"]).collect();
        json!([entry["event_count"], types])
    });
    assert_eq!(
        fired.collect::<Value>(),
        json!([[1, ["job.inserted"]], [0, []], [2, ["procurement.order_requested", "procurement.order_requested"]]])
    );
    assert!(sandbox.refused("events.list", json!({ "request_id": "req_1" }), 404).contains("requests.list"));
}
