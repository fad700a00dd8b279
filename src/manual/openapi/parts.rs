//! Names and references, and where in the document its schemas stand.

use serde_json::{Map, Value, json};

pub type Schema = Map<String, Value>;

pub fn reference(section: &str, name: &str) -> Value {
    json!({ "$ref": format!("#/components/{section}/{name}") })
}

/// `job.order_requested` as `JobOrderRequested`.
pub fn pascal_case(name: &str) -> String {
    let capitalized = |word: &str| {
        let mut letters = word.chars();
        letters.next().map(|first| first.to_ascii_uppercase()).into_iter().chain(letters).collect::<String>()
    };
    name.split(|letter: char| !letter.is_ascii_alphanumeric()).map(capitalized).collect()
}

fn entries(value: Option<&mut Value>) -> impl Iterator<Item = (&String, &mut Value)> {
    value.and_then(Value::as_object_mut).into_iter().flatten()
}

/// Visits the schema of each body, with the name that its place suggests.
pub fn each_body(document: &mut Value, mut visit: impl FnMut(&mut Value, &str)) {
    let places = [
        ("/paths", "/post/requestBody", "Request"),
        ("/paths", "/post/responses/200", "Response"),
        ("/webhooks", "/post/requestBody", "Event"),
        ("/components/responses", "", "Body"),
    ];
    for (section, message, suffix) in places {
        for (key, entry) in entries(document.pointer_mut(section)) {
            if let Some(schema) = entry.pointer_mut(&format!("{message}/content/application~1json/schema")) {
                visit(schema, &(pascal_case(key.rsplit('/').next().unwrap_or(key)) + suffix));
            }
        }
    }
}

/// Visits each schema under `components`, with its name.
pub fn each_component(document: &mut Value, mut visit: impl FnMut(&mut Value, &str)) {
    for (name, schema) in entries(document.pointer_mut("/components/schemas")) {
        visit(schema, name);
    }
}

/// How a schema stands in the one around it.
pub enum Place<'a> {
    Field(&'a str),
    Item,
    Choice,
}

pub fn each_child(schema: &mut Schema, mut visit: impl FnMut(&mut Value, Place)) {
    for (keyword, value) in schema {
        match (keyword.as_str(), value) {
            ("properties", Value::Object(fields)) => {
                fields.iter_mut().for_each(|(name, field)| visit(field, Place::Field(name)));
            }
            ("oneOf" | "anyOf" | "allOf", Value::Array(choices)) => {
                for choice in choices {
                    visit(choice, Place::Choice);
                }
            }
            ("prefixItems", Value::Array(items)) => items.iter_mut().for_each(|item| visit(item, Place::Item)),
            ("patternProperties", Value::Object(items)) => items.values_mut().for_each(|item| visit(item, Place::Item)),
            // A boolean `additionalProperties` is older than boolean schemas, and every tool reads it.
            ("items", item) | ("additionalProperties", item @ Value::Object(_)) => visit(item, Place::Item),
            _ => {}
        }
    }
}

pub fn has_type(schema: &Schema, name: &str) -> bool {
    schema.get("type").is_some_and(|it| it == name || it.as_array().is_some_and(|all| all.iter().any(|it| it == name)))
}
