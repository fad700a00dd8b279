//! What client generators need of the OpenAPI document. `tests/clients/` runs the generators themselves.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use rails_sandbox::manual::openapi;
use serde_json::{Value, json};

static DOCUMENT: LazyLock<Value> = LazyLock::new(|| openapi::document().unwrap());

/// Every value but those in examples, with the keys that lead to it.
fn walk<'a>(value: &'a Value, path: &[String], found: &mut Vec<(Vec<String>, &'a Value)>) {
    found.push((path.to_vec(), value));
    let fields = value.as_object().into_iter().flatten().map(|(key, it)| (key.clone(), it));
    let items = value.as_array().into_iter().flatten().enumerate().map(|(index, it)| (index.to_string(), it));
    for (key, inner) in fields.chain(items).filter(|(key, _)| key != "example") {
        walk(inner, &[path, &[key]].concat(), found);
    }
}

#[track_caller]
fn assert_nowhere(is_wrong: impl Fn(&[&str], &Value) -> bool) {
    let mut found = Vec::new();
    walk(&DOCUMENT, &[], &mut found);
    found.retain(|(path, value)| is_wrong(&path.iter().map(String::as_str).collect::<Vec<_>>(), value));
    assert_eq!(found.iter().map(|(path, _)| path.join("/")).collect::<Vec<_>>(), [""; 0]);
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn types(schema: &Value) -> Vec<&str> {
    list(&schema["type"]).iter().chain([&schema["type"]]).filter_map(Value::as_str).collect()
}

fn named(name: &str) -> Value {
    json!({ "$ref": format!("#/components/schemas/{name}") })
}

#[test]
fn every_object_union_and_enum_has_a_name() {
    assert_nowhere(|path, schema| {
        let choices = list(&schema["oneOf"]).iter().chain(list(&schema["anyOf"])).filter(|it| it["type"] != "null");
        let needs_name = types(schema).contains(&"object") || schema["enum"].is_array() || choices.count() > 1;
        needs_name && !matches!(path, ["components", "schemas", _])
    });
}

#[test]
fn names_differ_as_class_names_and_as_file_names() {
    let mut seen = BTreeSet::new();
    for name in DOCUMENT["components"]["schemas"].as_object().unwrap().keys() {
        assert!(name.chars().all(|letter| letter.is_ascii_alphanumeric()), "{name}");
        assert!(seen.insert(name.to_lowercase()), "{name}");
    }
}

#[test]
fn every_reference_leads_somewhere() {
    assert_nowhere(|_, value| {
        value["$ref"].as_str().is_some_and(|target| DOCUMENT.pointer(target.trim_start_matches('#')).is_none())
    });
}

#[test]
fn no_schema_is_a_boolean() {
    assert_nowhere(|path, value| {
        value.is_boolean()
            && matches!(path, [.., "schemas" | "properties" | "oneOf" | "anyOf", _] | [.., "items" | "schema"])
    });
}

#[test]
fn integers_have_standard_formats() {
    assert_nowhere(|_, schema| {
        schema["format"].as_str().is_some_and(|format| format.contains("int") && !["int32", "int64"].contains(&format))
    });
}

#[test]
fn no_time_has_a_default() {
    assert_nowhere(|_, schema| schema["format"] == "date-time" && schema.get("default").is_some());
}

#[test]
fn no_field_has_two_types() {
    assert_nowhere(|_, schema| types(schema).iter().filter(|name| **name != "null").count() > 1);
}

#[test]
fn every_method_and_webhook_has_an_operation_id_of_its_own() {
    let mut seen = BTreeSet::new();
    for (name, entry) in ["paths", "webhooks"].iter().flat_map(|section| DOCUMENT[section].as_object().unwrap()) {
        assert!(entry["post"]["operationId"].as_str().is_some_and(|id| seen.insert(id)), "{name}");
    }
}

/// Users' code imports these, as classes of a generated client or as `Schemas["Job"]`.
#[test]
fn the_released_names_remain() {
    for name in include_str!("released-names.txt").lines() {
        assert!(DOCUMENT.pointer(&format!("/components/{name}")).is_some(), "{name}");
    }
    let schemas = &DOCUMENT["components"]["schemas"];
    for status in ["JobStatus", "PartStatus", "InvoiceStatus"] {
        assert!(schemas[status]["enum"].is_array(), "{status}");
        assert_eq!(schemas[format!("Tagged{status}")]["properties"]["type"]["$ref"], named(status)["$ref"]);
    }
}

#[test]
fn a_type_has_one_name_wherever_it_is_used() {
    for owner in ["JobRef", "NewJob", "CatalogQuery", "NewParts"] {
        let identity = &DOCUMENT["components"]["schemas"][owner]["properties"]["identity"];
        assert_eq!(identity["$ref"], named("JobIdentity")["$ref"], "{owner}");
    }
}

#[test]
fn new_shapes_get_names_that_take_no_other_schemas() {
    let link = json!({ "type": "object", "required": ["url"], "properties": { "url": { "type": "string" } } });
    let draft = json!({ "components": { "schemas": {
        "CarColour": { "oneOf": [{ "type": "string", "enum": ["red"] }, { "const": "teal", "description": "Rare." }] },
        "Car": { "type": "object", "properties": {
            "colour": { "type": ["string", "null"], "enum": ["light", null], "description": "Roughly." },
            "photos": { "type": "array", "items": { "anyOf": [{ "type": "string" }, link] } },
        } },
    } } });
    assert_eq!(
        openapi::fit_for_generators(draft)["components"]["schemas"],
        json!({
            "Car": { "type": "object", "properties": {
                "colour": { "anyOf": [named("CarColourValue"), { "type": "null" }], "description": "Roughly." },
                "photos": { "type": "array", "items": named("CarPhotosItem") },
            } },
            "CarColour": { "type": "string", "enum": ["red", "teal"], "description": "`teal`: Rare." },
            "CarColourValue": { "type": "string", "enum": ["light"] },
            "CarPhotosItem": { "anyOf": [{ "type": "string" }, named("CarPhotosItemByUrl")] },
            "CarPhotosItemByUrl": link,
        })
    );
}
