use serde_json::json;

use crate::support::{Sandbox, body_of, seeded_job};

#[test]
fn if_exists_decides_what_a_second_insert_does() {
    let mut sandbox = Sandbox::new();
    let before = sandbox.ok("repairer.jobs.get", json!({ "identity": seeded_job() }));
    sandbox.order_from_toyota(seeded_job());
    let again = |exists: &str| json!({ "identity": seeded_job(), "if": { "exists": exists }, "claim_number": "NEW" });

    assert_eq!(sandbox.call("repairer.jobs.insert", again("abort")).status, 409);
    assert_eq!(sandbox.ok("repairer.jobs.insert", again("ignore"))["claim_number"], before["claim_number"]);
    let merged = sandbox.ok("repairer.jobs.insert", again("update"));
    assert_eq!((&merged["claim_number"], &merged["vehicle"]), (&json!("NEW"), &before["vehicle"]));
    let replaced = sandbox.ok("repairer.jobs.insert", again("replace"));
    assert_eq!((&replaced["id"], &replaced["vehicle"], &replaced["images"]), (&before["id"], &json!(null), &json!([])));
    assert_eq!(replaced["status"]["type"], "ordering");
    assert_eq!(sandbox.ok("repairer.jobs.parts.list", json!({ "identity": seeded_job() }))["items"][5]["quantity"], 1);
}

#[test]
fn an_update_keeps_what_is_absent_and_clears_what_is_null() {
    let job = Sandbox::new()
        .ok("repairer.jobs.update", json!({ "identity": seeded_job(), "data": { "claim_number": null } }));
    assert_eq!((&job["claim_number"], &job["job_number"]), (&json!(null), &json!("J-4817")));
    assert_eq!(job["updated_at"], "2026-03-02T09:00:00.000Z");
}

#[test]
fn contradictions_and_dangling_ids_are_refused() {
    let nobody = "00000000-0000-4000-8000-000000000000";
    for (data, status) in [
        (json!({ "site_id": nobody }), 404),
        (json!({ "work_provider_id": nobody }), 404),
        (json!({ "vehicle": { "plate": "LTR482", "chassis_number": "NHP10-6731542" } }), 422),
        (json!({ "claim_number": "other" }), 400),
    ] {
        let body = json!({ "identity": { "external": "new" }, "claim_number": "one", "data": data });
        assert_eq!(Sandbox::new().call("repairer.jobs.insert", body).status, status, "{data}");
    }
}

#[test]
fn an_unknown_vehicle_is_kept_as_given() {
    let body = json!({ "identity": { "external": "new" }, "vehicle": { "plate": "ZZZ999" } });
    let vehicle = &Sandbox::new().ok("repairer.jobs.insert", body)["vehicle"];
    assert_eq!((&vehicle["plate"], &vehicle["make"]), (&json!("ZZZ999"), &json!(null)));
}

#[test]
fn inserts_between_pages_skip_and_repeat_nothing() {
    let mut sandbox = Sandbox::new();
    let insert = |sandbox: &mut Sandbox, n: usize| {
        sandbox.ok("repairer.jobs.insert", json!({ "identity": { "external": n.to_string() } }))
    };
    (0..10).for_each(|n| drop(insert(&mut sandbox, n)));
    let (mut seen, mut cursor, mut inserted) = (Vec::new(), json!(null), 10);
    loop {
        let page = sandbox.ok("repairer.jobs.list", json!({ "page": { "limit": 3, "cursor": cursor } }));
        seen.extend(
            page["items"].as_array().unwrap().iter().map(|job| job["external_id"].as_str().unwrap().to_string()),
        );
        cursor = page["pagination"]["next_cursor"].clone();
        if cursor.is_null() {
            break;
        }
        insert(&mut sandbox, inserted);
        inserted += 1;
    }
    assert_eq!(seen[1..], (0..inserted).map(|n| n.to_string()).collect::<Vec<_>>());
}

#[test]
fn parts_insert_sends_only_its_own_errors_bare() {
    let mut sandbox = Sandbox::new();
    let mut insert =
        |identity, parts| sandbox.call("repairer.jobs.parts.insert", json!({ "identity": identity, "parts": parts }));
    assert_eq!(insert(json!({ "external": "none" }), json!([{ "name": "Grille" }])).body, r#""not_found""#);
    for quantity in [json!(0), json!(10_000), json!(1.5), json!("2")] {
        let reply = insert(seeded_job(), json!([{ "name": "Grille", "quantity": quantity }]));
        assert_eq!((reply.status, &*reply.body), (400, r#""bad_request""#));
        assert!(reply.header("x-partifact-hint").unwrap().starts_with("parts[0].quantity: "));
    }
    assert_eq!(insert(seeded_job(), json!(vec![json!({ "name": "Clip" }); 194])).status, 200);
    assert_eq!(body_of(&insert(seeded_job(), json!([{ "name": "Clip" }])))["type"], "quota_exceeded");
}
