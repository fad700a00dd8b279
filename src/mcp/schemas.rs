//! Writes the tools' schemas as every MCP host takes them: whole, small, and with one plain type to a field.

use schemars::generate::SchemaSettings;
use schemars::transform::{RecursiveTransform, Transform};
use schemars::{JsonSchema, Schema, SchemaGenerator};
use serde_json::{Value, json};

use super::tool::{Kept, Tool, at};
use super::tools;

/// Hosts refuse some of these, and the tool's own errors say the same.
const DROPPED: [&str; 6] = ["format", "pattern", "minLength", "maxLength", "maximum", "default"];

fn inlined(settings: SchemaSettings, make: impl FnOnce(&mut SchemaGenerator) -> Schema) -> Schema {
    let mut schema = make(&mut settings.with(|settings| settings.inline_subschemas = true).into_generator());
    schema.remove("description");
    schema.ensure_object().entry("properties").or_insert(json!({}));
    schema
}

/// Null is still accepted for an optional field, and a number for an amount.
fn make_plain(schema: &mut Schema) {
    if let Some(Value::Array(words)) = schema.get_mut("enum") {
        words.retain(|word| !word.is_null());
    }
    if let Some(first) = schema.get("type").and_then(|types| types.get(0)).cloned() {
        schema.insert("type".into(), first);
    }
    let is_number = schema.get("type").is_some_and(|it| it == "integer" || it == "number");
    if let Some(keywords) = schema.as_object_mut() {
        keywords.retain(|keyword, _| !DROPPED.contains(&&**keyword) && (keyword != "minimum" || is_number));
    }
}

fn input(make: impl FnOnce(&mut SchemaGenerator) -> Schema) -> Value {
    let mut schema = inlined(SchemaSettings::draft2020_12().for_deserialize(), make);
    RecursiveTransform(make_plain).transform(&mut schema);
    schema.into()
}

/// Only the result's own fields, with a type where they can't be null. The reference describes the records in them.
fn output(make: impl FnOnce(&mut SchemaGenerator) -> Schema) -> Value {
    let schema = inlined(SchemaSettings::draft2020_12().for_serialize(), make);
    let outline = |(name, field): (&String, &Value)| {
        (name.clone(), field.get("type").filter(|it| it.is_string()).map_or(json!({}), |it| json!({ "type": it })))
    };
    let fields: Value =
        schema.get("properties").and_then(Value::as_object).into_iter().flatten().map(outline).collect();
    json!({ "type": "object", "properties": fields, "required": schema.get("required") })
}

fn of_tool(tool: &Tool) -> Value {
    let mut arguments = input(|it| tool.handler.input_schema(it));
    if let Some(Value::Object(fields)) = arguments.get_mut("properties").filter(|_| tool.keeps_strategy()) {
        fields.insert("strategy".into(), at(&input(Kept::json_schema), "/properties/strategy"));
    }
    json!({ "input": arguments, "output": output(|it| tool.handler.output_schema(it)) })
}

pub fn document() -> Value {
    tools::ALL.iter().map(|tool| (tool.name, of_tool(tool))).collect()
}
