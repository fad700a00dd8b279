//! Gives each field of the API an `x-fidelity` of its own, since a method can mix public fields with ours.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::parts::{Place, each_child};
use crate::rpc::Fidelity;

pub const LABEL: &str = "x-fidelity";

/// Stands for every schema, where a field is one of the vendor's conventions.
const ANY: &str = "*";

/// The fields that are public, by the name or title of their schema.
const DOCUMENTED: [(&str, &[&str]); 12] = [
    (ANY, &["items", "page", "pagination", "type", "currency_code"]),
    ("Page", &["cursor", "limit"]),
    ("Pagination", &["next_cursor"]),
    ("Install", &["client_id", "client_secret", "access_code"]),
    ("Integration", &["api_key", "integration_id"]),
    ("Identifiers", &["identifiers"]),
    ("JobIdentity", &["id", "external"]),
    ("JobRef", &["identity"]),
    ("Job", &["id", "external_id", "claim_number", "job_number", "site_id", "work_provider_id"]),
    ("Job", &["vehicle", "images", "status"]),
    ("Basket", &["offers", "suppliers"]),
    ("Event", &["timestamp"]),
];

/// The fields whose values are public, though their name in that place is not.
const RECONSTRUCTED: [(&str, &[&str]); 3] = [(ANY, &["identity"]), ("Part", &["status"]), ("Procurement", &["status"])];

/// Records that are wholly ours, so that no convention makes a field of theirs public.
const OUR_RECORDS: [&str; 2] = ["Credit", "JobCosts"];

const PUBLIC_VALUES: [(&str, &[&str]); 3] = [
    ("JobStatus", &["draft"]),
    ("PartStatus", &["estimated", "ordered"]),
    ("OrderStatus", &["order_requested", "order_confirmed", "cancelled"]),
];

fn label_of(owner: &str, field: &str) -> Fidelity {
    let is_in = |table: &[(&str, &[&str])]| {
        table.iter().any(|(name, fields)| [owner, ANY].contains(name) && fields.contains(&field))
    };
    if is_in(&DOCUMENTED) && !OUR_RECORDS.contains(&owner) {
        Fidelity::Documented
    } else if is_in(&RECONSTRUCTED) {
        Fidelity::Reconstructed
    } else {
        Fidelity::Extension
    }
}

/// Labels the fields written within a schema, and notes the names of the schemas that it refers to.
fn label(schema: &mut Value, owner: &str, referred: &mut Vec<String>) {
    let Some(schema) = schema.as_object_mut() else { return };
    let target = schema.get("$ref").and_then(Value::as_str).and_then(|target| target.rsplit('/').next());
    referred.extend(target.map(String::from));
    let owner = schema.get("title").and_then(Value::as_str).unwrap_or(owner).to_owned();
    each_child(schema, |child, place| {
        let Place::Field(name) = place else { return label(child, &owner, referred) };
        label(child, "", referred);
        if let Some(field) = child.as_object_mut() {
            field.insert(LABEL.into(), label_of(&owner, name).name().into());
        }
    });
}

pub fn apply(document: &mut Value) {
    let mut referred = Vec::new();
    for (section, owner) in [("paths", ""), ("webhooks", "Event")] {
        let entries = document.get_mut(section).and_then(Value::as_object_mut).into_iter().flatten();
        let operations = entries.filter_map(|(_, entry)| entry.get_mut("post"));
        for operation in operations.filter(|it| it.get(LABEL).is_some_and(|it| it != Fidelity::Sandbox.name())) {
            for message in ["/requestBody", "/responses/200"] {
                if let Some(schema) = operation.pointer_mut(&format!("{message}/content/application~1json/schema")) {
                    label(schema, owner, &mut referred);
                }
            }
        }
    }
    let mut done = BTreeSet::new();
    while let Some(name) = referred.pop() {
        let schema = document.pointer_mut(&format!("/components/schemas/{name}"));
        let Some(schema) = schema.filter(|_| done.insert(name.clone())) else { continue };
        label(schema, &name, &mut referred);
        let values = PUBLIC_VALUES.iter().find(|(known, _)| name.trim_end_matches("Input") == *known);
        if let Some((schema, (_, values))) = schema.as_object_mut().zip(values) {
            schema.insert("x-public-values".into(), json!(values));
        }
    }
}
