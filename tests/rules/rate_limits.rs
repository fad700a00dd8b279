//! The rate limits of a public sandbox.

use rails_sandbox::routing::{client_address, founds};
use rails_sandbox::rpc::Head;
use rails_sandbox::world::Random;
use serde_json::json;

use crate::support::{Sandbox, body_of};

const LIST: &str = "/t/a/api/2026-01/businesses.list";
const OBSERVER: &[(&str, &str)] = &[("x-partifact-observer", "1")];

fn public() -> Sandbox {
    Sandbox::with(Random::new("tests"), &[("SANDBOX_MODE", "public")])
}

fn admitted(sandbox: &mut Sandbox, path: &str, headers: &[(&str, &str)], body: &[u8]) -> usize {
    (0..700).filter(|_| sandbox.post(path, headers, body).status != 429).count()
}

#[test]
fn a_tenant_gets_a_burst_of_500_and_then_100_a_second() {
    let mut sandbox = public();
    assert_eq!(admitted(&mut sandbox, LIST, &[], b""), 500);
    let refusal = sandbox.post("/t/a/__sandbox/world.reset", OBSERVER, b"");
    assert_eq!((&body_of(&refusal)["type"], refusal.header("retry-after")), (&json!("rate_limited"), Some("1")));
    sandbox.wait_millis(1000);
    assert_eq!(admitted(&mut sandbox, LIST, &[], b""), 100);
    sandbox.wait_millis(60_000);
    assert_eq!(admitted(&mut sandbox, LIST, &[], b""), 500);
    assert_eq!(admitted(&mut Sandbox::new(), LIST, &[], b""), 700);
}

#[test]
fn watchers_have_an_allowance_of_their_own_and_see_the_refusals() {
    let mut sandbox = public();
    admitted(&mut sandbox, LIST, &[], b"");
    let report = body_of(&sandbox.post("/t/a/__sandbox/report.get", OBSERVER, b""));
    assert!(report["findings"].as_array().unwrap().iter().any(|finding| finding["rule"] == "ignored_retry_after"));
    assert_eq!(admitted(&mut sandbox, LIST, OBSERVER, b""), 499);
}

#[test]
fn each_message_of_an_mcp_batch_counts() {
    let batch = json!(vec![json!({ "jsonrpc": "2.0", "id": 1, "method": "ping" }); 20]).to_string();
    assert_eq!(admitted(&mut public(), "/mcp/a", &[], batch.as_bytes()), 25);
}

#[test]
fn a_new_tenant_is_counted_when_it_is_seeded_or_watched() {
    let mut sandbox = public();
    let counts = |sandbox: &Sandbox, path: &str, headers| {
        founds(&sandbox.tenant, &Head::new("POST", &format!("http://localhost{path}"), headers), sandbox.now)
    };
    for path in ["/mcp/a", "/t/a/__sandbox/watch", "/t/a/__sandbox/world.reset", "/t/a/api/nonsense"] {
        assert!(counts(&sandbox, path, OBSERVER), "{path}");
    }
    assert!(counts(&sandbox, LIST, &[]));
    assert!(!counts(&sandbox, LIST, OBSERVER) && !counts(&sandbox, "/api/2026-01/businesses.list", &[]));
    sandbox.post(LIST, &[], b"");
    assert!(!counts(&sandbox, LIST, &[]));
}

#[test]
fn a_client_is_an_ipv4_address_or_an_ipv6_network() {
    let client = |address| client_address(&Head::new("POST", "", &[("cf-connecting-ip", address)]));
    assert_eq!(client("2001:db8:0:1::1"), client("2001:DB8:0:1:ffff::2"));
    assert_ne!(client("2001:db8:0:1::1"), client("2001:db8:0:2::1"));
    assert_eq!(client("::ffff:192.0.2.1"), client("192.0.2.1"));
    assert_ne!(client("192.0.2.1"), client("192.0.2.2"));
}
