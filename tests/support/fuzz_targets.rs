//! What must hold for any bytes. `npm run fuzz` searches for bytes that break it.

use rails_sandbox::routing::{self, Destination};
use rails_sandbox::rpc::{Head, Reply};
use rails_sandbox::tenant::all_methods;
use serde_json::{Value, json};

use crate::support::{REPAIRER, SUPPLIER, Sandbox, body_of};

fn assert_sendable(reply: &Reply) {
    for (name, value) in &reply.headers {
        assert!(value.bytes().all(|byte| byte == b' ' || byte.is_ascii_graphic()), "{name}: {value:?}");
    }
    assert!(reply.status < 500 || reply.header("x-partifact-fault").is_some(), "{reply:?}");
}

fn assert_json(reply: &Reply) {
    assert_sendable(reply);
    if reply.status != 202 && reply.header("x-partifact-fault").is_none() {
        body_of(reply);
    }
}

/// Whatever got into a world, it can be read, exported and imported again.
fn assert_sound(sandbox: &mut Sandbox) {
    for method in ["world.get", "requests.list", "report.get", "events.list", "repairer.jobs.list"] {
        assert_json(&sandbox.call(method, json!({})));
    }
    let exported = sandbox.ok("world.export", json!({}));
    Sandbox::new().ok("world.import", exported);
}

/// The first byte picks the method, and the rest is its body.
pub fn body(data: &[u8]) {
    let Some((choice, bytes)) = data.split_first() else { return };
    let method = all_methods().nth(usize::from(*choice) % all_methods().count()).unwrap();
    let mut sandbox = Sandbox::new();
    sandbox.ok("world.reset", json!({ "scenario": method.example.scenario }));
    let before = sandbox.rows();
    let reply =
        sandbox.call_as(if method.name.starts_with("supplier.") { SUPPLIER } else { REPAIRER }, method.name, bytes);
    assert_json(&reply);
    assert!(reply.status == 200 || sandbox.rows() == before, "a failed call changed the world");
    assert_sound(&mut sandbox);
}

/// The verb, the URL and the headers, a line each.
pub fn head(data: &[u8]) {
    let text = String::from_utf8_lossy(data);
    // The runtime lets no control character into a request.
    if text.chars().any(|c| c.is_ascii_control() && !"\n\t".contains(c)) {
        return;
    }
    let mut lines = text.splitn(3, '\n');
    let mut next = || lines.next().unwrap_or_default();
    let head = Head::with_lines(next().into(), next().into(), next().into());
    let mut sandbox = Sandbox::new();
    assert_sendable(&match routing::destination(&head, &sandbox.settings) {
        Ok(Destination::Here(reply)) => reply,
        Ok(Destination::Tenant { object_name }) => {
            assert!(object_name.bytes().all(|byte| byte.is_ascii_graphic()));
            sandbox.serve(&head, b"{}")
        }
        Err(problem) => Reply::refusal(&problem),
    });
}

pub fn import(data: &[u8]) {
    let mut sandbox = Sandbox::new();
    sandbox.ok("world.get", json!({}));
    let before = sandbox.rows();
    let reply = sandbox.call_as(REPAIRER, "world.import", data);
    assert_json(&reply);
    if reply.status != 200 {
        return assert!(sandbox.rows() == before, "a refused import changed the world");
    }
    let world = sandbox.ok("world.export", json!({}));
    for job in world["jobs"].as_array().unwrap().iter().take(3) {
        assert_json(&sandbox.call("repairer.jobs.baskets.latest.get", json!({ "identity": { "id": job["id"] } })));
    }
    for order in world["procurements"].as_array().unwrap().iter().take(3) {
        assert_json(&sandbox.call("supplier.procurements.confirm", json!({ "id": order["id"] })));
        assert_json(&sandbox.call("repairer.invoices.reconcile", json!({ "procurement_id": order["id"] })));
    }
    assert_json(&sandbox.call("clock.advance", json!({ "seconds": 5 })));
    assert_sound(&mut sandbox);
}

pub fn mcp(data: &[u8]) {
    let mut sandbox = Sandbox::new();
    let reply = sandbox.post("/mcp/a", &[], data);
    assert_json(&reply);
    let error =
        serde_json::from_str::<Value>(&reply.body).ok().and_then(|it| it.pointer("/result/content/0/text").cloned());
    assert!(!error.is_some_and(|text| text.as_str().unwrap().starts_with(r#"{"code":"internal""#)), "{reply:?}");
    assert_sound(&mut sandbox);
}
