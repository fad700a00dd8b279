//! The clock and the autopilot.

use serde_json::{Value, json};

use crate::support::{REPAIRER, SUPPLIER, Sandbox, seeded_job};

fn advance(sandbox: &mut Sandbox, seconds: u32) {
    sandbox.ok("clock.advance", json!({ "seconds": seconds }));
}

#[test]
fn a_jump_runs_the_retries_within_it_and_no_more() {
    let mut sandbox = Sandbox::new();
    sandbox.ok("clock.freeze", json!({ "frozen": true }));
    sandbox.subscribe(REPAIRER, "http://localhost:3000/");
    sandbox.consumer_status = Some(500);
    sandbox.open_job("one");
    sandbox.wait_millis(600_000);
    for (seconds, attempts) in [(4, 1), (150, 3), (1, 4), (86_400, 6)] {
        advance(&mut sandbox, seconds);
        assert_eq!(sandbox.received.len(), attempts);
    }
    assert_eq!(sandbox.received[5].1["timestamp"], json!(sandbox.now));
}

#[test]
fn the_clock_moves_only_forward_and_leaves_the_idle_hour_alone() {
    let mut sandbox = Sandbox::new();
    let expires_at = sandbox.ok("world.get", json!({}))["expires_at"].clone();
    assert_eq!(sandbox.call("clock.advance", json!({ "seconds": -1 })).status, 400);
    assert_eq!(sandbox.call("clock.freeze", json!({ "frozen": true, "at": "2026-03-02T08:59:59Z" })).status, 422);
    sandbox.ok("clock.freeze", json!({ "frozen": true, "at": "2030-01-01T13:00:00+13:00" }));
    sandbox.wait_millis(5000);
    sandbox.ok("clock.freeze", json!({ "frozen": false }));
    sandbox.wait_millis(2000);
    let world = sandbox.ok("world.get", json!({}));
    assert_eq!((&world["now"], &world["expires_at"]), (&json!("2030-01-01T00:00:02.000Z"), &expires_at));
}

#[test]
fn waiting_and_jumping_give_the_autopilot_the_same_story() {
    let story = |pass_time: &dyn Fn(&mut Sandbox)| {
        let mut sandbox = Sandbox::new();
        sandbox.subscribe(SUPPLIER, "http://localhost:3000/");
        let plan = json!({ "supplier": { "confirms_after_seconds": 15 }, "repairer": { "orders_every_seconds": 10, "times": 3 } });
        sandbox.ok("autopilot.set", plan);
        pass_time(&mut sandbox);
        let line = |(_, event): &(_, Value)| {
            format!(
                "{} {}",
                event["occurred_at"].as_str().unwrap().get(17..19).unwrap(),
                event["data"]["status"]["type"]
            )
        };
        sandbox.received.iter().map(line).collect::<Vec<_>>().join(" ").replace("\"order_", "").replace('"', "")
    };
    let expected = "10 requested 20 requested 25 confirmed 30 requested 35 confirmed 45 confirmed";
    assert_eq!(story(&|sandbox| advance(sandbox, 600)), expected);
    assert_eq!(story(&|sandbox| sandbox.wait_millis(600_000)), expected);
}

#[test]
fn the_autopilot_leaves_a_cancelled_order_alone_and_is_not_activity() {
    let mut sandbox = Sandbox::new();
    sandbox.ok("autopilot.set", json!({ "supplier": { "confirms_after_seconds": 5 } }));
    let id = sandbox.order_from_toyota(seeded_job())["id"].clone();
    sandbox.ok("repairer.procurements.cancel", json!({ "id": id }));
    advance(&mut sandbox, 10);
    assert_eq!(sandbox.ok("repairer.procurements.get", json!({ "id": id }))["status"]["type"], "cancelled");
    sandbox.ok("autopilot.set", json!({ "repairer": { "orders_every_seconds": 600, "times": 100 } }));
    sandbox.wait_millis(61 * 60_000);
    assert!(sandbox.rows().rows.is_empty());
}

#[test]
fn an_autopilot_that_cannot_act_stops_and_says_why() {
    let mut sandbox = Sandbox::new();
    sandbox.ok("credentials.revoke", json!({ "integration_id": SUPPLIER.1 }));
    sandbox.ok("autopilot.set", json!({ "repairer": { "orders_every_seconds": 1, "times": 5 } }));
    advance(&mut sandbox, 10);
    let world = sandbox.ok("world.get", json!({}));
    assert_eq!((&world["counts"]["jobs"], &world["autopilot"]["repairer"]), (&json!(1), &Value::Null));
    assert!(world["autopilot"]["stopped_because"].as_str().unwrap().contains("supplier with a credential"));
}

#[test]
fn a_time_is_read_as_common_libraries_write_it() {
    let mut sandbox = Sandbox::new();
    for written in [
        "2026-04-01T09:00:00+1300",
        "2026-04-01T09:00:00.000000+1300",
        "2026-04-01 09:00:00+13",
        "2026-04-01 09:00:00 +1300",
        "2026-04-01T09:00+13:00",
        "2026-04-01T09:00:00,000000000+13:00",
        "2026-03-31T16:30:00-0330",
        "2026-03-31T20:00Z",
        "2026-03-31 20:00:00 UTC",
    ] {
        assert_eq!(sandbox.ok("world.reset", json!({ "frozen_at": written }))["now"], "2026-03-31T20:00:00.000Z");
    }
    for written in ["2026-04-01T09:00:00", "2026-04-01T09:00:00+130", "2026-04-01T09:00:00+2500", "2026-04-01T09:00+1é"]
    {
        sandbox.refused("world.reset", json!({ "frozen_at": written }), 400);
    }
}
