use serde_json::json;

use crate::support::{Sandbox, demo_install};

const MINUTE: i64 = 60_000;

#[test]
fn the_seeded_code_lasts_15_minutes_from_the_first_call() {
    for (wait, status) in [(15 * MINUTE - 1, 200), (15 * MINUTE, 401)] {
        let mut sandbox = Sandbox::new();
        sandbox.wait_millis(600 * MINUTE);
        sandbox.ok("businesses.list", json!({}));
        sandbox.wait_millis(wait);
        assert_eq!(sandbox.call("integrations.insert", demo_install()).status, status);
    }
}

#[test]
fn a_world_lasts_between_60_and_61_idle_minutes_across_eviction() {
    for last_call_after in [0, 1, MINUTE - 1, MINUTE, MINUTE + 1, 59 * MINUTE] {
        let mut sandbox = Sandbox::new();
        sandbox.ok("integrations.insert", demo_install());
        sandbox.wait_millis(last_call_after);
        assert_eq!(sandbox.call("no.such.method", json!({})).status, 404);
        sandbox.evict();
        sandbox.wait_millis(60 * MINUTE - 1);
        assert!(sandbox.tenant.is_alive(sandbox.now));
        sandbox.wait_millis(MINUTE + 1);
        assert!(sandbox.rows().rows.is_empty());
        sandbox.ok("integrations.insert", demo_install());
    }
}

#[test]
fn a_visitor_finds_a_fresh_world_even_if_the_alarm_was_lost() {
    let mut sandbox = Sandbox::new();
    sandbox.run_lifecycle();
    sandbox.now = sandbox.now.plus_millis(61 * MINUTE);
    assert_eq!(sandbox.ok("repairer.procurements.list", json!({}))["items"], json!([]));
}

#[test]
fn reads_write_nothing_within_the_lease() {
    let mut sandbox = Sandbox::new();
    sandbox.ok("businesses.list", json!({}));
    let before = sandbox.rows();
    sandbox.now = sandbox.now.plus_millis(MINUTE);
    sandbox.ok("businesses.list", json!({}));
    assert_eq!(sandbox.rows(), before);
}
