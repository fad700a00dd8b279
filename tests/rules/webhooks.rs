use rails_sandbox::tenant::Allowance;
use rails_sandbox::webhooks::PostResult;
use serde_json::{Value, json};

use crate::support::{REPAIRER, SUPPLIER, Sandbox, body_of, demo_install, seeded_job};

const CONSUMER: &str = "http://localhost:3000/webhooks";

fn subscribed(consumer_status: Option<u16>) -> Sandbox {
    let mut sandbox = Sandbox::new();
    sandbox.subscribe(REPAIRER, CONSUMER);
    sandbox.consumer_status = consumer_status;
    sandbox
}

fn statuses(sandbox: &mut Sandbox) -> Vec<Value> {
    sandbox.all("events.list").iter().map(|event| event["status"]["type"].clone()).collect()
}

#[test]
fn retries_follow_the_schedule_across_eviction_and_are_not_activity() {
    let mut sandbox = subscribed(Some(500));
    let start = sandbox.now;
    sandbox.open_job("one");
    for _ in 0..50 {
        sandbox.evict();
        sandbox.wait_millis(60_000);
    }
    let seconds: Vec<_> = sandbox.received.iter().map(|(at, _)| at.millis_since(start) / 1000).collect();
    assert_eq!(seconds, [0, 5, 35, 155, 755, 2555]);
    for (at, body) in &sandbox.received {
        assert_eq!((&body["id"], &body["timestamp"]), (&sandbox.received[0].1["id"], &json!(at)));
    }
    assert!(sandbox.rows().rows.values().any(|row| row.contains(r#""outcome":"failed""#)));
    sandbox.wait_millis(11 * 60_000);
    assert!(sandbox.rows().rows.is_empty());
}

#[test]
fn each_change_fires_its_event_and_a_call_that_changes_nothing_fires_none() {
    let mut sandbox = subscribed(Some(204));
    let job_update = json!({ "identity": seeded_job(), "data": { "job_number": "J-1" } });
    let first = sandbox.order_from_toyota(seeded_job());
    sandbox.ok("supplier.procurements.decline", json!({ "id": first["id"] }));
    let id = sandbox.order_from_toyota(seeded_job())["id"].clone();
    for (method, body) in [
        ("repairer.jobs.insert", json!({ "identity": { "external": "new" }, "if": { "exists": "ignore" } })),
        ("repairer.jobs.update", job_update),
        ("supplier.procurements.confirm", json!({ "id": id })),
        ("supplier.invoices.update", json!({ "procurement_id": id, "freight": 5 })),
        ("repairer.invoices.reconcile", json!({ "procurement_id": id })),
        ("supplier.invoices.update", json!({ "procurement_id": id, "freight": 0 })),
        ("repairer.invoices.reconcile", json!({ "procurement_id": id })),
    ] {
        let record = sandbox.ok(method, body.clone());
        sandbox.call(method, body);
        assert_eq!(sandbox.received.last().unwrap().1["data"], record);
    }
    let types: Vec<_> = sandbox.received.iter().map(|(_, body)| body["event_type"].as_str().unwrap()).collect();
    assert_eq!(
        types.join(" "),
        "procurement.order_requested procurement.cancelled procurement.order_requested job.inserted job.updated \
         procurement.order_confirmed invoice.updated invoice.disputed invoice.updated invoice.reconciled"
    );
}

#[test]
fn each_install_adds_an_event_and_only_a_replay_sends_one_from_before_the_subscription() {
    let mut sandbox = Sandbox::new();
    sandbox.ok("integrations.insert", demo_install());
    sandbox.open_job("one");
    sandbox.subscribe(REPAIRER, CONSUMER);
    sandbox.wait_millis(60_000);
    assert_eq!((statuses(&mut sandbox), sandbox.received.len()), (vec![json!("not_sent"); 2], 0));
    let id = sandbox.all("events.list")[0]["id"].clone();
    sandbox.ok("events.replay", json!({ "id": id }));
    assert_eq!(sandbox.received[0].1["id"], id);
    assert_eq!(statuses(&mut sandbox), ["delivered", "not_sent"]);
}

#[test]
fn unsubscribing_ends_the_retries() {
    let mut sandbox = subscribed(Some(500));
    sandbox.open_job("one");
    sandbox.ok("webhooks.unsubscribe", json!({ "integration_id": REPAIRER.1 }));
    sandbox.wait_millis(60_000);
    assert_eq!((statuses(&mut sandbox), sandbox.received.len()), (vec![json!("not_sent")], 1));
}

#[test]
fn a_consumer_that_hangs_holds_up_no_other() {
    let mut sandbox = subscribed(None);
    sandbox.subscribe(SUPPLIER, CONSUMER);
    (0..20).for_each(|number| drop(sandbox.open_job(number)));
    sandbox.order_from_toyota(seeded_job());
    assert_eq!(sandbox.received.len(), 6);
    assert_eq!(sandbox.received[5].1["integration_id"], SUPPLIER.1);
}

#[test]
fn the_newest_1000_finished_events_are_kept_beside_the_pending_ones() {
    let mut sandbox = subscribed(Some(500));
    sandbox.open_job("pending");
    sandbox.consumer_status = Some(200);
    (0..1075).for_each(|number| drop(sandbox.open_job(number)));
    let events = sandbox.all("events.list");
    let reference = |index: usize| {
        serde_json::from_str::<Value>(events[index]["body"].as_str().unwrap()).unwrap()["data"]["external_id"].clone()
    };
    assert_eq!((events.len(), reference(0), reference(1)), (1001, json!("pending"), json!("75")));
    assert!(sandbox.rows().rows.keys().filter(|key| key.starts_with("event/")).count() < 1051);
}

#[test]
fn a_full_outbox_gives_up_its_oldest_event_and_fails_no_call() {
    let mut sandbox = subscribed(None);
    (0..2003).for_each(|number| drop(sandbox.open_job(number)));
    let statuses = statuses(&mut sandbox);
    assert_eq!((statuses.len(), &statuses[2], &statuses[3]), (2003, &json!("failed"), &json!("pending")));
}

#[test]
fn a_refused_subscription_gives_its_reason() {
    for (body, reason) in [
        ("{".into(), "bad_body"),
        ("[]".into(), "bad_body"),
        (String::new(), "missing_field"),
        (json!({ "integration_id": REPAIRER.1, "url": " " }).to_string(), "missing_field"),
        (json!({ "integration_id": "x", "url": "https://far.example" }).to_string(), "url_not_loopback"),
        (json!({ "integration_id": "x", "url": CONSUMER }).to_string(), "unknown_integration"),
    ] {
        let reply = Sandbox::new().post("/__webhooks/subscribe", &[], body.as_bytes());
        assert_eq!((reply.status, body_of(&reply)), (400, json!({ "ok": false, "reason": reason })));
    }
}

#[test]
fn a_host_at_its_limit_leaves_the_rest_to_the_alarm_and_spends_no_attempt() {
    let mut sandbox = subscribed(Some(200));
    sandbox.allowance = Allowance { at_once: 6, new: 0 };
    (0..4).for_each(|number| drop(sandbox.open_job(number)));
    let now = sandbox.now;
    let step = sandbox.tenant.step(Allowance { at_once: 6, new: 3 }, now);
    assert_eq!((step.posts.len(), step.alarm_at), (3, Some(now)));
    let waiting = sandbox.tenant.step(Allowance { at_once: 3, new: 40 }, now);
    assert!(waiting.posts.is_empty() && waiting.alarm_at > Some(now));

    for outgoing in step.posts {
        sandbox.tenant.end_post(outgoing.ticket, PostResult::NotSent, now).unwrap();
    }
    sandbox.allowance = Allowance::UNLIMITED;
    sandbox.wait_millis(1);
    assert_eq!(statuses(&mut sandbox), ["delivered"; 4]);
    assert!(sandbox.all("events.list").iter().all(|event| event["attempts"].as_array().unwrap().len() == 1));
}
