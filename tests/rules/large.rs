//! Large records: pages that end by their size, and documents that are refused before they fill the memory.

use rails_sandbox::routing;
use rails_sandbox::rpc::{Body, Head};
use rails_sandbox::tenant::Allowance;
use serde_json::{Value, json};

use crate::support::{REPAIRER, Sandbox, TOYOTA, body_of, seeded_job};

/// Four of them fit into 4 MiB.
fn open_large_job(sandbox: &mut Sandbox, reference: usize) {
    let job = json!({ "identity": { "external": reference.to_string() }, "claim_number": "7".repeat(1_000_000) });
    sandbox.ok("repairer.jobs.insert", job);
}

/// The count of items in each answer. `next` makes a request of the cursor, which lies at `pointer`.
fn page_lengths(sandbox: &mut Sandbox, method: &str, pointer: &str, next: fn(Value) -> Value) -> Vec<usize> {
    let (mut lengths, mut cursor) = (Vec::new(), Value::Null);
    while lengths.is_empty() || !cursor.is_null() {
        let page = sandbox.ok(method, next(cursor));
        lengths.push(page["items"].as_array().unwrap().len());
        cursor = page.pointer(pointer).unwrap().clone();
    }
    lengths
}

#[test]
fn a_page_of_large_items_ends_early_and_its_cursor_leads_to_the_rest() {
    let mut sandbox = Sandbox::new();
    (0..5).for_each(|reference| open_large_job(&mut sandbox, reference));
    let mut paged = |method| {
        page_lengths(&mut sandbox, method, "/pagination/next_cursor", |it| json!({ "page": { "cursor": it } }))
    };
    assert_eq!([paged("repairer.jobs.list"), paged("events.list")], [[5, 1], [4, 1]]);
    assert_eq!(page_lengths(&mut sandbox, "desk.jobs.search", "/next_skip", |it| json!({ "skip": it })), [4, 2]);
    assert_eq!(page_lengths(&mut sandbox, "events.wait", "/next_after", |it| json!({ "after": it })), [4, 1]);
}

#[test]
fn a_job_s_file_says_how_many_orders_it_leaves_off() {
    let mut sandbox = Sandbox::new();
    let mut ids = Vec::new();
    for _ in 0..5 {
        ids.insert(0, sandbox.order_from_toyota(seeded_job())["id"].clone());
        sandbox.ok("supplier.procurements.decline", json!({ "id": ids[0], "reason": "x".repeat(1_000_000) }));
    }
    let file = &sandbox.ok("desk.get", json!({}))["file"];
    let shown: Vec<_> = file["orders"].as_array().unwrap().iter().map(|it| it["order"]["id"].clone()).collect();
    assert_eq!((&*shown, &file["orders_left_off"]), (&ids[..4], &json!(1)));
    let found = sandbox.ok("desk.orders.search", json!({ "supplier_id": TOYOTA, "also_ids": [ids[4], ids[0]] }));
    assert_eq!(
        (&found["items"][4]["order"]["id"], &found["items"][5], &found["next_skip"]),
        (&ids[4], &Value::Null, &json!(4))
    );
}

#[test]
fn waits_for_a_large_event_are_answered_a_few_at_a_time_and_none_times_out() {
    let mut sandbox = Sandbox::new();
    let (now, url) = (sandbox.now, "http://localhost:8787");
    let mut serve = |path: &str, body: Value| {
        let head = Head::new(
            "POST",
            &format!("{url}{path}"),
            &[("authorization", REPAIRER.0), ("partly-integration-id", REPAIRER.1)],
        );
        routing::serve(&mut sandbox.tenant, &head, Body::Bytes(body.to_string().as_bytes()), now);
    };
    (0..7).for_each(|_| serve("/__sandbox/events.wait", json!({ "timeout_ms": 0 })));
    serve(
        "/api/2026-01/repairer.jobs.insert",
        json!({ "identity": { "external": "A" }, "claim_number": "7".repeat(1_000_000) }),
    );
    for (count, goes_on_at_once) in [(5, true), (2, false)] {
        let step = sandbox.tenant.step(Allowance::UNLIMITED, now);
        let types: Vec<_> =
            step.replies.iter().map(|(_, reply)| body_of(reply)["items"][0]["event_type"].clone()).collect();
        assert_eq!((types, step.timer_at.unwrap() <= now), (vec![json!("job.inserted"); count], goes_on_at_once));
    }
}

#[test]
fn only_what_would_be_stored_makes_a_record_too_large() {
    let mut sandbox = Sandbox::new();
    let (world, large) = (sandbox.ok("world.export", json!({})), "x".repeat(3_000_000));
    let with = |pointer: &str, field: &str, value: Value| {
        let mut world = world.clone();
        world.pointer_mut(pointer).unwrap()[field] = value;
        world
    };
    for accepted in [
        with("/jobs/0", "photo", json!([large])),
        with("", "notes", json!({ "jobs": [{ "images": [large] }] })),
        with("/jobs/0", "external_id", json!(format!("A{}", " ".repeat(3_000_000)))),
    ] {
        sandbox.ok("world.import", accepted);
    }
    // The format is wrong too, so the parser would have refused these with a 400.
    for mut refused in
        [with("/jobs/0", "images", json!(vec![""; 700_000])), with("/clients/0", "redirect_urls", json!([large]))]
    {
        refused["format"] = json!(0);
        assert!(sandbox.refused("world.import", refused, 422).contains("1.5 MiB a record"));
    }
}

#[test]
fn an_import_s_jobs_find_their_vehicles_among_many() {
    let mut sandbox = Sandbox::new();
    let mut world = sandbox.ok("world.export", json!({}));
    let vehicle = |chassis: Value, plate: Value| json!({ "chassis_number": chassis, "plate": plate, "make": "Trekka", "model": plate, "year": 1968 });
    let mut vehicles: Vec<_> = (0..2000).map(|it| vehicle(json!(format!("C{it}")), json!(format!("P{it}")))).collect();
    // It takes the place of the shared vehicle that has the plate LTR482.
    vehicles.push(vehicle(world["jobs"][0]["vehicle"]["chassis_number"].clone(), json!("NEW")));
    let givens = [json!({ "plate": "p 1999" }), json!({ "chassis_number": "C7" }), json!({ "plate": "LTR482" })];
    let job = |(place, given): (usize, Value)| {
        let id = format!("0d000000-0000-4000-8000-00000000010{place}");
        json!({ "id": id, "business_id": world["jobs"][0]["business_id"], "external_id": id, "vehicle": given })
    };
    (world["jobs"], world["vehicles"]) = (givens.into_iter().enumerate().map(job).collect(), json!(vehicles));
    assert_eq!(sandbox.ok("world.import", world)["counts"]["vehicles"], 2001);
    sandbox.ok("repairer.jobs.insert", json!({ "identity": { "external": "later" }, "vehicle": { "plate": "P1234" } }));
    let models: Vec<_> = sandbox.all("repairer.jobs.list").iter().map(|it| it["vehicle"]["model"].clone()).collect();
    assert_eq!(models, ["P1999", "P7", "NEW", "P1234"]);
    assert_eq!(sandbox.ok("world.export", json!({}))["vehicles"][2000]["plate"], "NEW");
}
