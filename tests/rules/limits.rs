//! Each limit can be reached, and one step past it is refused with no harm done.

use rails_sandbox::limits;
use serde_json::{Value, json};

use crate::support::{Sandbox, TOYOTA, body_of, seeded_job};

#[track_caller]
fn assert_refused(sandbox: &mut Sandbox, method: &str, body: Value, limit: &str) {
    let before = sandbox.rows();
    let refusal = body_of(&sandbox.call(method, body));
    assert_eq!(refusal["type"], "quota_exceeded", "{method}");
    assert!(refusal["message"].as_str().unwrap().contains(limit), "{refusal}");
    assert!(sandbox.rows() == before, "{method} changed the world");
}

#[test]
fn what_a_caller_can_add_has_a_bound() {
    let fault = json!({ "method": "supplier.*", "effect": { "type": "error" } });
    let part = json!({ "identity": seeded_job(), "parts": [{ "name": "Clip" }] });
    for (method, body, seeded, limit) in [
        ("credentials.insert", json!({ "business_id": TOYOTA }), 2, limits::CREDENTIALS),
        ("access-codes.insert", json!({}), 1, limits::ACCESS_CODES),
        ("faults.insert", fault, 0, limits::FAULTS),
        ("repairer.jobs.parts.insert", part, 6, limits::PARTS_PER_JOB),
    ] {
        let mut sandbox = Sandbox::new();
        for _ in seeded..limit {
            sandbox.ok(method, body.clone());
        }
        assert_refused(&mut sandbox, method, body, &limit.to_string());
    }
}

fn assert_still_usable(sandbox: &mut Sandbox) {
    sandbox.ok("repairer.jobs.get", json!({ "identity": seeded_job() }));
    let exported = sandbox.ok("world.export", json!({}));
    assert!(exported.to_string().len() <= limits::IMPORT_BYTES);
    assert_eq!(sandbox.ok("world.reset", json!({}))["counts"]["jobs"], 1);
    sandbox.ok("world.import", exported.clone());
    assert!(sandbox.ok("world.export", json!({})) == exported);
}

#[test]
fn a_world_of_5000_jobs_takes_no_more_and_still_works() {
    let mut sandbox = Sandbox::new();
    for number in 1..limits::JOBS {
        sandbox.open_job(number);
    }
    assert_refused(&mut sandbox, "repairer.jobs.insert", json!({ "identity": { "external": "one more" } }), "5000");
    let mut overfull = sandbox.ok("world.export", json!({}));
    let mut extra = overfull["jobs"][1].clone();
    (extra["id"], extra["external_id"]) = (json!(TOYOTA), json!("one more"));
    overfull["jobs"].as_array_mut().unwrap().push(extra);
    assert_refused(&mut sandbox, "world.import", overfull, "5000");
    assert_still_usable(&mut sandbox);
}

#[test]
fn a_world_of_16_mib_takes_no_more_and_still_works() {
    let mut sandbox = Sandbox::new();
    let mut references = 0..;
    let mut job_of = |bytes| json!({ "identity": { "external": references.next().unwrap().to_string() }, "claim_number": "x".repeat(bytes) });
    for bytes in [900_000, 30_000, 1000, 0] {
        while sandbox.call("repairer.jobs.insert", job_of(bytes)).status == 200 {}
    }
    assert_refused(&mut sandbox, "repairer.jobs.insert", job_of(0), "16 MiB");
    assert_still_usable(&mut sandbox);
}

#[test]
fn an_import_takes_200_clients_unless_a_release_without_that_check_wrote_it() {
    let mut sandbox = Sandbox::new();
    let mut world = sandbox.ok("world.export", json!({}));
    let add_client = |world: &mut Value, number: usize| {
        let mut client = world["clients"][0].clone();
        client["client_id"] = json!(number.to_string());
        world["clients"].as_array_mut().unwrap().push(client);
    };
    (2..200).for_each(|number| add_client(&mut world, number));
    sandbox.ok("world.import", world.clone());
    add_client(&mut world, 200);
    assert_refused(&mut sandbox, "world.import", world.clone(), "200 clients");
    world["format"] = json!(2);
    sandbox.ok("world.import", world);
}
