//! Where the public facts and our own design differ, both work, and the sandbox says which is which.

use rails_sandbox::manual::openapi;
use serde_json::{Value, json};

use crate::support::{Sandbox, seeded_job};

fn rules(sandbox: &mut Sandbox) -> Vec<Value> {
    sandbox.ok("report.get", json!({}))["findings"].as_array().unwrap().iter().map(|it| it["rule"].clone()).collect()
}

#[test]
fn an_image_comes_back_in_the_form_it_came_in() {
    let mut sandbox = Sandbox::new();
    let (identity, images) =
        (json!({ "external": "A" }), json!(["https://a.example/1", { "url": "https://a.example/2" }]));
    assert_eq!(sandbox.ok("repairer.jobs.insert", json!({ "identity": identity, "images": images }))["images"], images);
    let exported = sandbox.ok("world.export", json!({}));
    sandbox.ok("world.import", exported);
    sandbox.evict();
    assert_eq!(sandbox.ok("repairer.jobs.get", json!({ "identity": identity }))["images"], images);
    let hint = sandbox.refused("repairer.jobs.update", json!({ "identity": identity, "data": { "images": [7] } }), 400);
    assert_eq!(hint, "data.images[0]: must be a string, not a number");
}

#[test]
fn the_report_warns_of_images_as_objects_even_in_a_cut_body() {
    let long = "x".repeat(5000);
    for (images, warns) in [
        (json!(["a", "{"]), false),
        (json!([long]), false),
        (json!(["a", { "url": "b" }]), true),
        (json!([{ "url": long }]), true),
    ] {
        let mut sandbox = Sandbox::new();
        sandbox.ok("repairer.jobs.update", json!({ "identity": seeded_job(), "data": { "images": images } }));
        assert_eq!(rules(&mut sandbox).contains(&json!("images_as_objects")), warns);
    }
}

#[test]
fn partners_are_marked_and_the_report_says_whose_idea_they_are() {
    let mut sandbox = Sandbox::new();
    let listed = sandbox.ok("businesses.list", json!({}));
    let marks: Vec<_> = listed["items"].as_array().unwrap().iter().map(|it| &it["relationship"]).collect();
    assert_eq!(marks, ["own", "partner", "partner", "partner"]);
    assert_eq!(rules(&mut sandbox), ["lists_trading_partners"]);
    assert!(!sandbox.ok("world.export", json!({})).to_string().contains("relationship"));
}

#[test]
fn each_field_of_the_api_has_its_own_label() {
    let document = openapi::document().unwrap();
    let schemas = &document["components"]["schemas"];
    for (schema, documented) in [
        ("Job", "id external_id claim_number job_number site_id work_provider_id vehicle images status"),
        ("Basket", "offers suppliers"),
        ("Procurement", "currency_code"),
        ("Integration", "api_key integration_id"),
        ("JobIdentityByExternal", "external"),
        ("JobPage", "items pagination"),
        ("JobInsertedEvent", "timestamp"),
        ("Offer", ""),
        ("Business", ""),
    ] {
        let fields = schemas[schema]["properties"].as_object().unwrap();
        assert!(fields.values().all(|field| field["x-fidelity"].is_string()), "{schema}");
        let public = fields.iter().filter(|(_, field)| field["x-fidelity"] == "documented");
        assert_eq!(public.map(|(name, _)| &**name).collect::<Vec<_>>().join(" "), documented);
    }
    assert_eq!(schemas["JobStatus"]["x-public-values"], json!(["draft"]));
    assert!(
        crate::support::assets().text("docs/api-reference.md").unwrap().contains("| `created_at` | time | extension |")
    );
}
