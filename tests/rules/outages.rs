//! After the storage has failed, whatever is due still happens, with no further call.

use std::cell::Cell;

use rails_sandbox::rpc::Head;
use rails_sandbox::tenant::{Armed, Backoff};
use rails_sandbox::world::{Random, Time};
use serde_json::{Value, json};

use crate::support::{CONSUMER, REPAIRER, Sandbox, seeded_job};

const SECOND: i64 = 1000;
const HOUR: i64 = 3600 * SECOND;

type Switch = fn(&Sandbox) -> &Cell<bool>;
const WRITES: Switch = |it| &it.world.refuses_writes;
const GETS: Switch = |it| &it.world.refuses_gets;
const SCANS: Switch = |it| &it.world.refuses_scans;

fn subscribed() -> Sandbox {
    let mut sandbox = Sandbox::with(Random::new("tests"), &[("IDLE_SECONDS", "360000")]);
    sandbox.armed = Some(Armed::default());
    sandbox.subscribe(REPAIRER, CONSUMER);
    sandbox
}

fn with_repairer() -> Sandbox {
    let mut sandbox = subscribed();
    sandbox.ok("autopilot.set", json!({ "repairer": { "orders_every_seconds": 2, "times": 3 } }));
    sandbox
}

fn with_supplier() -> Sandbox {
    let mut sandbox = subscribed();
    sandbox.ok("autopilot.set", json!({ "supplier": { "confirms_after_seconds": 2 } }));
    sandbox.order_from_toyota(seeded_job());
    sandbox
}

fn with_retry() -> Sandbox {
    let mut sandbox = subscribed();
    sandbox.consumer_status = Some(500);
    sandbox.open_job("A");
    sandbox.consumer_status = Some(200);
    sandbox
}

/// What the stored rows say has been done. It makes no call, since a call would do what is due.
fn done(sandbox: &Sandbox) -> Value {
    let rows = sandbox.rows().rows;
    let header: Value = serde_json::from_str(&rows["world"]).unwrap();
    let count = |prefix, text| rows.iter().filter(|(key, row)| key.starts_with(prefix) && row.contains(text)).count();
    json!({
        "orders": count("procurement/", ""),
        "confirmed": count("procurement/", "order_confirmed"),
        "pending": count("outbox/", ""),
        "stopped_because": header["autopilot"]["stopped_because"],
    })
}

fn all_done(orders: usize, confirmed: usize) -> Value {
    json!({ "orders": orders, "confirmed": confirmed, "pending": 0, "stopped_because": null })
}

fn each_kind_of_work() -> [(Sandbox, Value); 3] {
    [(with_repairer(), all_done(3, 0)), (with_supplier(), all_done(1, 1)), (with_retry(), all_done(0, 0))]
}

fn pauses(wakes: &[Time]) -> Vec<i64> {
    wakes.windows(2).map(|pair| pair[1].millis_since(pair[0])).collect()
}

#[test]
fn work_goes_on_after_an_outage_of_any_length_and_does_not_spin_within_it() {
    for switch in [WRITES, GETS, SCANS] {
        for outage in [7 * SECOND, 200 * SECOND, 24 * HOUR] {
            for (mut sandbox, expected) in each_kind_of_work() {
                sandbox.evict();
                switch(&sandbox).set(true);
                sandbox.wait_millis(outage);
                assert!(sandbox.wakes.len() < 90, "{} wakes in {outage} ms", sandbox.wakes.len());
                switch(&sandbox).set(false);
                sandbox.wait_millis((outage / 10).clamp(60 * SECOND, HOUR) + 15 * SECOND);
                assert_eq!(done(&sandbox), expected, "after {outage} ms");
            }
        }
    }
}

#[test]
fn one_failed_write_only_pauses_the_autopilot() {
    for (mut sandbox, expected) in each_kind_of_work() {
        sandbox.world.failing_commits.set(1);
        sandbox.wait_millis(20 * SECOND);
        assert_eq!((sandbox.world.failing_commits.get(), done(&sandbox)), (0, expected));
    }
}

#[test]
fn the_pauses_grow_to_an_hour_even_if_the_tenant_is_evicted_in_each() {
    for is_evicted in [false, true] {
        let mut sandbox = with_repairer();
        sandbox.world.refuses_writes.set(true);
        while sandbox.wakes.len() < 70 {
            sandbox.wait_for_alarm();
            if is_evicted {
                sandbox.evict();
            }
        }
        let pauses = pauses(&sandbox.wakes);
        assert_eq!(pauses[..8], [1, 2, 4, 8, 16, 32, 60, 60].map(|seconds| seconds * SECOND));
        assert!(pauses.is_sorted(), "{pauses:?}");
        assert_eq!(pauses[67..], [HOUR, HOUR]);
    }
}

#[test]
fn a_delivery_that_cannot_be_recorded_is_sent_ever_less_often() {
    for is_evicted in [false, true] {
        let mut sandbox = with_retry();
        sandbox.world.refuses_writes.set(true);
        while sandbox.received.len() < 70 {
            sandbox.wait_for_alarm();
            if is_evicted {
                sandbox.evict();
            }
        }
        let pauses = pauses(&sandbox.received.iter().map(|(at, _)| *at).collect::<Vec<_>>());
        assert!(pauses.is_sorted() && pauses.ends_with(&[HOUR, HOUR]), "{pauses:?}");
    }
}

#[test]
fn a_failure_long_after_the_last_gets_the_shortest_pause() {
    let (mut backoff, mut now) = (Backoff::default(), Time::from_millis(HOUR));
    for _ in 0..10 {
        now = backoff.note_failure(now);
    }
    assert_eq!(backoff.note_failure(now.plus_millis(-1)), now);
    assert_eq!(backoff.note_failure(now.plus_millis(HOUR)), now.plus_millis(HOUR + SECOND));
}

#[test]
fn a_pause_does_not_put_off_the_expiry() {
    let mut sandbox = Sandbox::new();
    sandbox.ok("autopilot.set", json!({ "supplier": { "confirms_after_seconds": 2 } }));
    sandbox.order_from_toyota(seeded_job());
    sandbox.world.refuses_scans.set(true);
    sandbox.wait_millis(HOUR + 60 * SECOND);
    assert!(sandbox.rows().rows.is_empty());
}

#[test]
fn an_observer_that_opens_the_tenant_again_does_not_put_off_the_autopilot() {
    for (mut sandbox, expected) in each_kind_of_work() {
        sandbox.evict();
        let head = Head::new("POST", "http://localhost/__sandbox/world.get", &[("x-partifact-observer", "1")]);
        assert_eq!(sandbox.serve(&head, b"{}").status, 200);
        sandbox.wait_millis(6 * SECOND);
        assert_eq!(done(&sandbox), expected);
    }
}

#[test]
fn the_autopilot_of_a_forked_world_needs_no_call() {
    let exported = with_repairer().ok("world.export", json!({})).to_string();
    let mut copy = Sandbox::new();
    copy.tenant.adopt(&exported, copy.now).unwrap();
    copy.wait_millis(6 * SECOND);
    assert_eq!(done(&copy), all_done(3, 0));
}
