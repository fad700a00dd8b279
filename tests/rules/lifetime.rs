use rails_sandbox::world::{Batch, Store};
use serde_json::{Value, json};

use crate::support::{CONSUMER, REPAIRER, Sandbox, demo_install, settings_from};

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

const HOUR: i64 = 60 * MINUTE;

fn with_undeletable_world() -> Sandbox {
    let mut sandbox = Sandbox::new();
    sandbox.ok("world.get", json!({}));
    sandbox.world.refuses_writes.set(true);
    sandbox
}

#[test]
fn a_world_that_cannot_be_deleted_is_tried_ever_less_often_until_it_can() {
    let mut sandbox = with_undeletable_world();
    sandbox.wait_millis(6 * HOUR);
    let pauses: Vec<_> = sandbox.wakes.windows(2).map(|pair| pair[1].millis_since(pair[0]) / 1000).collect();
    assert_eq!(pauses, [10, 10, 20, 40, 80, 160, 320, 640, 1280, 2560, 3600, 3600, 3600]);

    sandbox.evict();
    sandbox.wait_millis(HOUR - 1);
    assert_eq!(sandbox.wakes.len(), 15, "an eviction must not start the pauses over");

    sandbox.world.refuses_writes.set(false);
    sandbox.wait_millis(1);
    assert!(sandbox.rows().rows.is_empty());
}

#[test]
fn that_pause_does_not_hold_up_the_next_world() {
    let mut sandbox = with_undeletable_world();
    sandbox.wait_millis(6 * HOUR);
    sandbox.world.refuses_writes.set(false);
    sandbox.consumer_status = Some(500);
    sandbox.subscribe(REPAIRER, CONSUMER);
    sandbox.open_job("A");
    sandbox.wait_millis(5000);
    assert_eq!(sandbox.received.len(), 2);
}

fn restart_with_idle_seconds(sandbox: &mut Sandbox, seconds: &str) {
    sandbox.settings = settings_from(&[("IDLE_SECONDS", seconds)]);
    sandbox.evict();
}

#[test]
fn a_longer_idle_time_applies_to_a_stored_world_and_is_counted_from_its_last_call() {
    for is_from_earlier_release in [false, true] {
        let mut sandbox = Sandbox::new();
        sandbox.open_job("A");
        sandbox.wait_millis(30 * MINUTE);
        sandbox.ok("businesses.list", json!({}));
        let last_call = sandbox.now;
        if is_from_earlier_release {
            let mut header: Value = serde_json::from_str(&sandbox.rows().rows["world"]).unwrap();
            header.as_object_mut().unwrap().shift_remove("active_at").unwrap();
            sandbox.world.commit(&Batch { puts: vec![("world", &header.to_string())], ..Batch::default() }).unwrap();
        }
        for _ in 0..2 {
            restart_with_idle_seconds(&mut sandbox, "216000");
            assert!(sandbox.tenant.is_alive(last_call.plus_millis(60 * HOUR)));
            assert!(!sandbox.tenant.is_alive(last_call.plus_millis(61 * HOUR)));
            // A write that is no activity, as the autopilot makes.
            let jump = |world: &mut rails_sandbox::world::World| {
                world.header_mut().jumped_ms += 1;
                Ok(())
            };
            sandbox.tenant.transact(last_call.plus_millis(HOUR), jump).unwrap();
        }
        sandbox.wait_millis(59 * HOUR);
        assert_eq!(sandbox.ok("world.get", json!({}))["counts"]["jobs"], 2);
    }
}

#[test]
fn a_shorter_idle_time_applies_from_the_next_call() {
    let mut sandbox = Sandbox::new();
    sandbox.open_job("A");
    restart_with_idle_seconds(&mut sandbox, "60");
    sandbox.wait_millis(59 * MINUTE);
    assert_eq!(sandbox.ok("world.get", json!({}))["counts"]["jobs"], 2);
    sandbox.wait_millis(61_000);
    assert!(sandbox.rows().rows.is_empty());
}
