//! A damaged world says so, can be replaced, and is deleted after its idle time.

use rails_sandbox::rpc::Head;
use rails_sandbox::world::{Batch, Store};
use serde_json::{Value, json};

use crate::support::{CONSUMER, REPAIRER, Sandbox, body_of};

const MINUTE: i64 = 60_000;

fn put(sandbox: &mut Sandbox, key: &str, value: &str) {
    sandbox.world.commit(&Batch { puts: vec![(key, value)], ..Batch::default() }).unwrap();
}

fn garble(sandbox: &mut Sandbox, prefix: &str) {
    let key = sandbox.rows().rows.into_keys().find(|key| key.starts_with(prefix)).unwrap();
    put(sandbox, &key, "{\"format\": 4, \"sec");
}

type Damage = fn(&mut Sandbox);
const HEADER: Damage = |it| garble(it, "world");
const DAMAGES: [Damage; 7] = [
    HEADER,
    |it| put(it, "world", r#"{"format": 4}"#),
    |it| it.world.commit(&Batch { removed: vec!["world"], ..Batch::default() }).unwrap(),
    |it| garble(it, "outbox/"),
    |it| garble(it, "job/"),
    |it| garble(it, "credentials"),
    |it| it.world.is_corrupt.set(true),
];

fn damaged(damage: Damage) -> Sandbox {
    let mut sandbox = Sandbox::new();
    sandbox.consumer_status = Some(500);
    sandbox.subscribe(REPAIRER, CONSUMER);
    sandbox.open_job("old");
    damage(&mut sandbox);
    sandbox.evict();
    sandbox
}

#[track_caller]
fn assert_damaged(sandbox: &mut Sandbox, method: &str) {
    let hint = sandbox.refused(method, json!({}), 500);
    assert!(hint.contains("damaged") && hint.contains("world.reset") && !hint.contains("retry"), "{hint}");
}

#[track_caller]
fn assert_fresh(sandbox: &mut Sandbox) {
    assert_eq!(sandbox.all("repairer.jobs.list").len(), 1);
    sandbox.open_job("old");
    sandbox.evict();
    sandbox.wait_millis(59 * MINUTE);
    assert_eq!(sandbox.all("repairer.jobs.list").len(), 2);
}

#[test]
fn a_reset_or_an_import_replaces_a_damaged_world() {
    let exported = Sandbox::new().ok("world.export", json!({}));
    for damage in DAMAGES {
        for (method, body) in [("world.reset", json!({})), ("world.import", exported.clone())] {
            let mut sandbox = damaged(damage);
            assert_damaged(&mut sandbox, "repairer.jobs.list");
            sandbox.refused("world.reset", json!({ "scenario": "no such" }), 400);
            sandbox.wait_millis(30 * MINUTE);
            let expires_at = sandbox.ok(method, body)["expires_at"].clone();
            assert_eq!(expires_at, "2026-03-02T10:31:00.000Z");
            assert_fresh(&mut sandbox);
        }
    }
}

#[test]
fn so_it_does_if_the_damage_comes_while_the_tenant_is_open() {
    for (is_in_journal, wait) in [(false, 0), (false, 2 * MINUTE), (true, 0)] {
        let mut sandbox = Sandbox::new();
        sandbox.open_job("old");
        sandbox.wait_millis(wait);
        if is_in_journal { &sandbox.journal } else { &sandbox.world }.is_corrupt.set(true);
        assert_damaged(&mut sandbox, if is_in_journal { "requests.list" } else { "repairer.jobs.list" });
        sandbox.ok("world.reset", json!({}));
        assert_eq!(sandbox.all("requests.list").len(), 0);
        assert_fresh(&mut sandbox);
    }
}

#[test]
fn an_import_over_damage_never_loses_its_vehicles() {
    let mut document = Sandbox::new().ok("world.export", json!({}));
    document["vehicles"] =
        json!([{ "chassis_number": "IMPORTED1", "make": "Own", "model": "Van", "year": 2020, "parts": [] }]);
    for is_found_at_opening in [true, false] {
        let mut sandbox = Sandbox::new();
        sandbox.open_job("old");
        sandbox.world.is_corrupt.set(true);
        if is_found_at_opening {
            sandbox.evict();
        }
        sandbox.ok("world.import", document.clone());
        assert_eq!(sandbox.ok("world.export", json!({}))["vehicles"][0]["chassis_number"], "IMPORTED1");
    }
}

#[test]
fn a_damaged_world_is_deleted_after_its_idle_time_and_no_sooner_across_evictions() {
    for damage in DAMAGES {
        let mut sandbox = damaged(damage);
        assert_damaged(&mut sandbox, "repairer.jobs.list");
        for _ in 0..60 {
            sandbox.wait_millis(MINUTE);
            sandbox.evict();
            // A stored alarm may go off at any time.
            let _ = sandbox.tenant.wake(sandbox.now);
        }
        assert!(!sandbox.rows().rows.is_empty());
        sandbox.wait_millis(MINUTE);
        assert!(sandbox.rows().rows.is_empty() && sandbox.damage_note.rows().rows.is_empty());
        assert_fresh(&mut sandbox);
    }
}

#[test]
fn a_call_after_the_idle_time_gets_a_fresh_world_even_if_the_alarm_was_lost() {
    for damage in DAMAGES {
        let mut sandbox = damaged(damage);
        assert_damaged(&mut sandbox, "repairer.jobs.list");
        sandbox.evict();
        sandbox.now = sandbox.now.plus_millis(61 * MINUTE);
        assert_fresh(&mut sandbox);
    }
}

#[test]
fn damage_that_passes_costs_nothing_and_does_not_shorten_a_later_idle_time() {
    let mut sandbox = damaged(|it| it.world.is_corrupt.set(true));
    for _ in 0..3 {
        assert_damaged(&mut sandbox, "repairer.jobs.list");
        sandbox.wait_millis(25 * MINUTE);
        sandbox.world.is_corrupt.set(false);
        assert_eq!(sandbox.all("repairer.jobs.list").len(), 2);
        sandbox.world.is_corrupt.set(true);
        sandbox.evict();
    }
}

#[test]
fn a_reset_that_meets_a_passing_failure_deletes_nothing() {
    let mut sandbox = Sandbox::new();
    sandbox.open_job("kept");
    sandbox.world.failing_commits.set(1);
    assert!(sandbox.refused("world.reset", json!({}), 500).contains("retry"));
}

#[test]
fn a_world_that_turns_out_to_be_in_a_newer_format_is_left_as_it_is() {
    let mut sandbox = damaged(HEADER);
    assert_damaged(&mut sandbox, "world.get");
    put(&mut sandbox, "world", r#"{"format": 99}"#);
    let before = sandbox.rows();
    sandbox.now = sandbox.now.plus_millis(120 * MINUTE);
    assert!(sandbox.tenant.wake(sandbox.now).is_err());
    assert!(sandbox.refused("world.reset", json!({}), 500).contains("newer release"));
    assert_eq!(sandbox.rows(), before);
}

#[test]
fn an_observer_and_a_fork_do_not_take_a_damaged_world_for_none() {
    let mut sandbox = damaged(HEADER);
    let head = Head::new("POST", "http://localhost/__sandbox/world.get", &[("x-partifact-observer", "1")]);
    assert_eq!(sandbox.serve(&head, b"{}").header("x-partifact-remedy"), Some(r#"{"type":"reset_world"}"#));
    let exported = Sandbox::new().ok("world.export", json!({})).to_string();
    assert_eq!(sandbox.tenant.adopt(&exported, sandbox.now).unwrap_err().code.status(), 409);
}

fn call_tool(sandbox: &mut Sandbox, name: &str) -> Value {
    let message = json!({ "jsonrpc": "2.0", "id": 1, "method": "tools/call", "params": { "name": name } });
    body_of(&sandbox.post("/mcp", &[("content-type", "application/json")], message.to_string().as_bytes()))["result"]
        .take()
}

#[test]
fn an_agent_is_told_of_the_tool_that_resets_it() {
    let mut sandbox = damaged(HEADER);
    let refusal = call_tool(&mut sandbox, "list_jobs");
    assert!(refusal["isError"] == true && refusal.to_string().contains("call reset_sandbox"), "{refusal}");
    assert_ne!(call_tool(&mut sandbox, "reset_sandbox")["isError"], true);
    assert_fresh(&mut sandbox);
}
