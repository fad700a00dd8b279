//! Writes the list of the fields that may be null in each response and event, for the fault `null_fields`.

use schemars::generate::SchemaSettings;
use serde_json::Value;

use crate::methods::{self, invoices, jobs, procurements, returns};
use crate::rpc::{Method, alternatives};
use crate::webhooks::EventType;

fn allows_null(schema: &Value) -> bool {
    let is_null = |kind: &Value| kind == "null" || kind.as_array().is_some_and(|all| all.iter().any(|it| it == "null"));
    schema.get("type").is_some_and(is_null) || alternatives(schema).any(allows_null)
}

fn collect(schema: &Value, parent: &str, paths: &mut Vec<String>) {
    let fields = schema.get("properties").and_then(Value::as_object).into_iter().flatten();
    // A null cursor would end a list early, and so be a lie.
    for (name, field) in fields.filter(|(name, _)| *name != "pagination") {
        if allows_null(field) {
            paths.push(format!("{parent}{name}"));
        } else {
            collect(field, &format!("{parent}{name}."), paths);
        }
    }
    alternatives(schema).chain(schema.get("items")).for_each(|inner| collect(inner, parent, paths));
}

fn paths_of(method: &Method) -> Vec<String> {
    let settings = SchemaSettings::draft2020_12().for_serialize().with(|it| it.inline_subschemas = true);
    let mut paths = Vec::new();
    collect(method.handler.response_schema(&mut settings.into_generator()).as_value(), "", &mut paths);
    paths
}

pub fn document() -> Value {
    let reader_of = |record| match record {
        "Job" => &jobs::GET,
        "Procurement" => &procurements::GET,
        "Invoice" => &invoices::GET,
        _ => &returns::GET,
    };
    let of_events = EventType::ALL.into_iter().map(|(kind, record, _)| (kind.name(), reader_of(record)));
    let sources = methods::ALL.iter().map(|method| (method.name, *method)).chain(of_events);
    sources.map(|(name, method)| (name, paths_of(method))).filter(|(_, paths)| !paths.is_empty()).collect()
}
