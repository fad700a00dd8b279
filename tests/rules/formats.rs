//! What an earlier release stored opens whole.

use rails_sandbox::world::{Batch, Store};
use serde_json::{Value, json};

use crate::support::{BUMPER, Sandbox, seeded_job};

/// A later release may add fields, but must keep every one that was there.
fn assert_holds(now: &Value, before: &Value, path: &str) {
    match before {
        Value::Object(fields) => {
            fields.iter().for_each(|(name, it)| assert_holds(&now[name], it, &format!("{path}.{name}")));
        }
        Value::Array(items) => {
            assert_eq!(now.as_array().unwrap().len(), items.len(), "{path}");
            items.iter().enumerate().for_each(|(index, it)| assert_holds(&now[index], it, &format!("{path}[{index}]")));
        }
        _ if path == ".format" => {}
        _ => assert_eq!(now, before, "{path}"),
    }
}

#[test]
fn an_export_of_each_format_opens_whole() {
    for sample in [
        include_str!("../formats/1/export.json"),
        include_str!("../formats/2/export.json"),
        include_str!("../formats/3/export.json"),
        include_str!("../formats/4/export.json"),
    ] {
        let exported: Value = serde_json::from_str(sample).unwrap();
        let mut sandbox = Sandbox::new();
        assert_eq!(sandbox.ok("world.import", exported.clone())["warnings"], json!([]));
        assert_holds(&sandbox.ok("world.export", json!({})), &exported, "");
    }
}

fn is_new_in_format_4(key: &str) -> bool {
    key.contains('@') || key.starts_with("vehicle_label/") || key.starts_with("loaded_ids/")
}

/// Leaves the rows as a release of format 2 would have written them, after `edit`.
fn store_as_format_2(sandbox: &mut Sandbox, edit: impl Fn(&str) -> String) {
    let rows = sandbox.rows().rows;
    let mut header: Value = serde_json::from_str(&rows["world"]).unwrap();
    header["format"] = json!(2);
    header.as_object_mut().unwrap().shift_remove("loaded_id_rows");
    let (header, job) = (header.to_string(), edit(&rows["job/0000000000000001"]));
    let removed = rows.keys().map(String::as_str).filter(|key| is_new_in_format_4(key)).collect();
    let puts = vec![("world", &*header), ("job/0000000000000001", &*job)];
    sandbox.world.commit(&Batch { removed, puts, ..Batch::default() }).unwrap();
}

#[test]
fn opening_older_rows_builds_just_what_an_import_does() {
    for sample in [include_str!("../formats/1/export.json"), include_str!("../../seed/scenarios/hard-day.json")] {
        let (mut sandbox, mut world) = (Sandbox::new(), serde_json::from_str::<Value>(sample).unwrap());
        (world["random"], world["autopilot"]) = (json!({ "seed": "hard-day" }), json!({}));
        sandbox.ok("world.import", world);
        let imported = sandbox.rows();
        store_as_format_2(&mut sandbox, str::to_string);
        assert!(sandbox.rows().rows.len() + 5 < imported.rows.len());
        sandbox.evict();
        assert!(sandbox.rows() == imported);
    }
}

#[test]
fn a_stored_job_that_was_completed_on_a_short_invoice_is_open_again() {
    let mut sandbox = Sandbox::new();
    sandbox.keep_toyota_parts();
    sandbox.ok("repairer.jobs.parts.update", json!({ "identity": seeded_job(), "part_id": BUMPER, "quantity": 2 }));
    let id = sandbox.order_from_toyota(seeded_job())["id"].clone();
    sandbox.ok("supplier.procurements.confirm", json!({ "id": id }));
    sandbox.ok(
        "supplier.invoices.update",
        json!({ "procurement_id": id, "lines": [{ "part_id": BUMPER, "quantity": 1 }] }),
    );
    sandbox.ok("repairer.invoices.accept", json!({ "procurement_id": id, "total": "1099.00" }));
    store_as_format_2(&mut sandbox, |job| {
        assert!(job.contains(r#""estimated","kept":1"#));
        job.replace(r#""estimated","kept":1"#, r#""reconciled""#)
    });
    sandbox.evict();
    assert_eq!((sandbox.job_status(), &sandbox.basket()["offers"][0]["quantity"]), (json!("ordering"), &json!(1)));
}
