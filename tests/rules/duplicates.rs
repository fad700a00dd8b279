//! What counts as the same request, and when a delayed answer counts as lost.

use std::rc::Rc;

use rails_sandbox::routing;
use rails_sandbox::rpc::{Body, Head};
use rails_sandbox::tenant::{Outcome, Ticket};
use serde_json::{Value, json};

use crate::support::{REPAIRER, Sandbox};

const ADD: &str = "repairer.jobs.parts.insert";
const OPEN: &str = "repairer.jobs.insert";
const HOOD: &str =
    r#"{"identity":{"external":"CCC-2026-04817"},"parts":[{"name":"Hood/é🚗","quantity":2},{"name":"Grille"}]}"#;
const REORDERED: &str =
    r#"{"parts":[{"quantity":2,"name":"Hood/é🚗"},{"name":"Grille"}],"identity":{"external":"CCC-2026-04817"}}"#;
const NONE: [&str; 0] = [];

fn findings(sandbox: &mut Sandbox, rule: &str) -> Vec<Value> {
    let report = sandbox.ok("report.get", json!({}));
    report["findings"].as_array().unwrap().iter().filter(|it| it["rule"] == rule).cloned().collect()
}

fn severities(sandbox: &mut Sandbox, rule: &str) -> Vec<Value> {
    findings(sandbox, rule).iter().map(|it| it["severity"].clone()).collect()
}

fn duplicates(sandbox: &mut Sandbox) -> Vec<Value> {
    severities(sandbox, "duplicate_after_lost_response")
}

/// Two calls, of which the first meets a fault. Returns the second one's status too.
fn retried(fault: &str, method: &str, first: &[u8], second: &[u8]) -> (Sandbox, u16) {
    let mut sandbox = Sandbox::new();
    sandbox.fault(fault, json!({ "method": "*", "times": 1 }));
    sandbox.call_as(REPAIRER, method, first);
    let status = sandbox.call_as(REPAIRER, method, second).status;
    (sandbox, status)
}

fn other_spellings() -> Vec<Vec<u8>> {
    let texts = [
        REORDERED.into(),
        format!(" {}\r\n", HOOD.replace(':', " :\t").replace(',', "\n, ")),
        HOOD.replace("/é🚗", r"\/\u00E9\ud83d\ude97").replace("parts", r"p\u0061rts"),
        format!("\u{feff}{HOOD}"),
        HOOD.replace(":2", ":2.0"),
        HOOD.replace(":2", ":20e-1"),
        format!("{}{REORDERED}", " ".repeat(5000)),
    ];
    let utf_16 = REORDERED.encode_utf16().flat_map(u16::to_le_bytes).collect();
    texts.into_iter().map(String::into_bytes).chain([utf_16]).collect()
}

#[test]
fn every_rule_and_fault_knows_a_request_however_it_is_written() {
    for again in other_spellings() {
        let shown = String::from_utf8_lossy(&again);
        let after = |fault| retried(fault, ADD, HOOD.as_bytes(), &again);
        assert_eq!(duplicates(&mut after("lost_response").0), ["error"], "{shown}");
        assert_eq!(severities(&mut after("rate_limit").0, "ignored_retry_after"), ["error"], "{shown}");
        assert_eq!(after("repeated_error").1, 503, "{shown}");

        let mut sandbox = Sandbox::new();
        sandbox.ok("world.reset", json!({ "scenario": "empty" }));
        for body in [HOOD.as_bytes(), &again] {
            sandbox.call_as(REPAIRER, ADD, body);
        }
        assert_eq!(severities(&mut sandbox, "retried_permanent_error"), ["error"], "{shown}");
        sandbox.fault("error", json!({ "method": "*" }));
        for body in [HOOD.as_bytes(), &again].repeat(11) {
            sandbox.call_as(REPAIRER, ADD, body);
        }
        assert_eq!(severities(&mut sandbox, "retried_without_pause"), ["error"], "{shown}");
    }
}

#[test]
fn a_request_that_says_something_else_is_another() {
    let with = |parts: &str| format!(r#"{{"identity":{{"external":"CCC-2026-04817"}},"parts":[{parts}]}}"#);
    for (first, second) in [
        (r#"{"name":"a"},{"name":"b"}"#, r#"{"name":"b"},{"name":"a"}"#),
        (r#"{"name":"a","part_number":"b"}"#, r#"{"name":"b","part_number":"a"}"#),
        (r#"{"name":"a","quantity":2},{"name":"b"}"#, r#"{"name":"a"},{"name":"b","quantity":2}"#),
        (r#"{"name":"a"},{"name":"a"}"#, r#"{"name":"b"},{"name":"b"}"#),
        (r#"{"name":"a b"}"#, r#"{"name":"ab"}"#),
        (r#"{"name":"1"}"#, r#"{"name":"1.0"}"#),
        (r#"{"name":"a","quantity":1}"#, r#"{"name":"a","quantity":"1"}"#),
        (r#"{"name":"a","quantity":1}"#, r#"{"name":"a","quantity":1.5}"#),
        (r#"{"name":"a","x":[]}"#, r#"{"name":"a","x":{}}"#),
        (r#"{"name":"a","x":9007199254740992}"#, r#"{"name":"a","x":9007199254740993}"#),
        (r#"{"name":"a"}"#, r#"{"name":"a","name":"a"}"#),
        ("{'name':'a'}", "{'name':'b'}"),
    ] {
        let (first, second) = (with(first), with(second));
        assert_ne!(retried("repeated_error", ADD, first.as_bytes(), second.as_bytes()).1, 503, "{second}");
        assert_eq!(retried("repeated_error", ADD, first.as_bytes(), first.as_bytes()).1, 503, "{first}");
    }
}

#[test]
fn no_body_is_an_empty_object_and_a_credential_is_what_it_names() {
    assert_eq!(retried("repeated_error", "businesses.list", b"", b"{ }").1, 503);
    let mut sandbox = Sandbox::new();
    sandbox.fault("lost_response", json!({ "method": "*", "times": 1 }));
    sandbox.call_as(REPAIRER, ADD, HOOD.as_bytes());
    sandbox.call_as((&REPAIRER.0.replace("Bearer", "bearer "), &REPAIRER.1.to_uppercase()), ADD, HOOD.as_bytes());
    assert_eq!(duplicates(&mut sandbox), ["error"]);
}

#[test]
fn a_long_body_counts_to_its_end() {
    let parts = |line: &str, last: &str| {
        let lines = format!("{line},").repeat(150);
        format!(r#"{{"identity":{{"external":"CCC-2026-04817"}},"parts":[{lines}{{"name":"{last}"}}]}}"#)
    };
    let first = parts(r#"{"name":"Front bumper cover","quantity":1}"#, "Hood");
    for (last, status) in [("Hood", 503), ("Grille", 200)] {
        let second = parts(r#"{"quantity":1.0,"name":"Front bumper cover"}"#, last);
        assert_eq!(retried("repeated_error", ADD, first.as_bytes(), second.as_bytes()).1, status);
    }
}

#[test]
fn a_job_under_a_new_reference_is_known_at_any_length() {
    for (length, numbered, last, expected) in [
        (10, r#""claim_number":"7""#, 'x', &["error"][..]),
        (5000, r#""claim_number":"7""#, 'x', &["error"]),
        (5000, r#""claim_number":null"#, 'x', &["warning"]),
        (5000, r#""claim_number":"7""#, 'y', &[]),
    ] {
        let url = format!("https://images.example/{}", "x".repeat(length));
        let first = format!(r#"{{"identity":{{"external":"a"}},"n":1,"data":{{"images":["{url}x"],{numbered}}}}}"#);
        let second =
            format!(r#"{{"data":{{{numbered},"images":["{url}{last}"]}},"n":1.0,"identity":{{"external":"b"}}}}"#);
        let (mut sandbox, _) = retried("lost_response", OPEN, first.as_bytes(), second.as_bytes());
        sandbox.evict();
        assert_eq!(duplicates(&mut sandbox), expected, "{length} {numbered} {last}");
    }
}

#[test]
fn a_fault_keeps_to_its_job_behind_a_byte_order_mark() {
    let read = |job: &str| format!("\u{feff}{}", json!({ "identity": { "external": job } }));
    let mut sandbox = Sandbox::new();
    sandbox.open_job("other");
    sandbox.fault("failed_recovery", json!({ "times": 1 }));
    sandbox.call_as(REPAIRER, ADD, HOOD.as_bytes());
    let status = |job| sandbox.call_as(REPAIRER, "repairer.jobs.get", read(job).as_bytes()).status;
    assert_eq!(["other", "CCC-2026-04817"].map(status), [200, 503]);
}

/// A world whose next two calls are answered after 5 seconds. The engine holds its own sockets, and the Worker doesn't.
fn slow(holds_sockets: bool) -> Sandbox {
    let mut sandbox = Sandbox::new();
    Rc::make_mut(&mut sandbox.settings).can_drop_connections = holds_sockets;
    sandbox.evict();
    sandbox.fault("delay", json!({ "method": "*", "times": 2, "effect": { "ms": 5000 } }));
    sandbox
}

/// Makes a call, and lets this much time pass while its answer is held.
fn begin(sandbox: &mut Sandbox, method: &str, body: &str, millis: i64) -> Ticket {
    let headers = [("authorization", REPAIRER.0), ("partly-integration-id", REPAIRER.1)];
    let head = Head::new("POST", &format!("http://localhost:8787/api/2026-01/{method}"), &headers);
    let outcome = routing::serve(&mut sandbox.tenant, &head, Body::Bytes(body.as_bytes()), sandbox.now);
    let Outcome::Held(ticket) = outcome else { panic!("{outcome:?}") };
    sandbox.wait_millis(millis);
    ticket
}

fn hang_up(sandbox: &mut Sandbox, ticket: Ticket, then_millis: i64) {
    sandbox.tenant.abandon(ticket, sandbox.now);
    sandbox.wait_millis(then_millis);
}

#[test]
fn writes_that_were_both_answered_are_no_duplicate() {
    let job = |name: &str| json!({ "identity": { "external": name }, "claim_number": "7" }).to_string();
    for (holds_sockets, gap) in [(true, 0), (true, 3000), (false, 0), (false, 40), (false, 5000)] {
        for (method, first, second) in [(ADD, HOOD, HOOD), (OPEN, &job("a"), &job("b")), (OPEN, &job("a"), &job("a"))] {
            let mut sandbox = slow(holds_sockets);
            begin(&mut sandbox, method, first, gap);
            begin(&mut sandbox, method, second, 6000);
            assert_eq!(duplicates(&mut sandbox), NONE, "{holds_sockets} {gap} {second}");
        }
    }
}

#[test]
fn a_write_that_is_sent_again_after_hanging_up_is_a_duplicate() {
    // The journal is stored after two seconds, and the answer was due after five.
    for (patience, pause) in [(10, 0), (500, 0), (3000, 100), (500, 60_000)] {
        let mut sandbox = slow(true);
        let ticket = begin(&mut sandbox, ADD, HOOD, patience);
        hang_up(&mut sandbox, ticket, pause);
        begin(&mut sandbox, ADD, REORDERED, 6000);
        sandbox.evict();
        let [finding] = &findings(&mut sandbox, "duplicate_after_lost_response")[..] else { panic!("{patience}") };
        assert_eq!(finding["severity"], "error");
        assert!(finding["message"].as_str().unwrap().starts_with("The client hung up before the response to"));
    }
}

#[test]
fn a_repeat_before_the_hang_up_is_judged_by_how_long_before() {
    for (gap, until_hang_up, expected) in [(500, 5, &["error"][..]), (500, 1000, &["warning"]), (1, 20, &[])] {
        let mut sandbox = slow(true);
        let ticket = begin(&mut sandbox, ADD, HOOD, gap);
        begin(&mut sandbox, ADD, HOOD, until_hang_up);
        hang_up(&mut sandbox, ticket, 6000);
        assert_eq!(duplicates(&mut sandbox), expected, "{gap} {until_hang_up}");
    }
}

#[test]
fn a_host_that_sees_no_hang_up_only_warns_and_says_so() {
    let mut sandbox = slow(false);
    begin(&mut sandbox, ADD, HOOD, 500);
    begin(&mut sandbox, ADD, HOOD, 6000);
    let [finding] = &findings(&mut sandbox, "duplicate_after_lost_response")[..] else { panic!() };
    assert_eq!(finding["severity"], "warning");
    assert!(finding["message"].as_str().unwrap().contains("can't tell whether the client had given up"));
}
