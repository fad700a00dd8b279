//! Reads arguments as models send them: a blank for what they leave out, and JSON text in place of a value.

use serde_json::Value;

use super::tool::list;
use crate::json;

/// Where a blank is documented to clear a field. Null can't, since some hosts send it for whatever was left out.
const BLANK_CLEARS: [(&str, &[&str]); 2] = [
    ("update_job", &["claim_number", "job_number", "plate", "chassis_number", "name", "part_number"]),
    ("report_shortage", &["expected_at"]),
];

pub fn is_blank(text: &str) -> bool {
    text.trim().is_empty()
}

/// The value that `text` spells, if it is null or of this JSON Schema type. A string is never one's spelling.
fn spelled_by(text: &str, wanted: &str) -> Option<Value> {
    let fits = match wanted {
        "integer" | "number" => Value::is_number,
        "boolean" => Value::is_boolean,
        "array" => Value::is_array,
        "object" => Value::is_object,
        _ => return None,
    };
    json::parse_any(text).ok().filter(|value| value.is_null() || fits(value))
}

/// What it can't make sense of stays as it came, so that the tool's own reader says what is wrong.
fn tidy(value: &mut Value, schema: &Value, clearable: &[&str]) {
    let wanted = schema.get("type").and_then(Value::as_str).unwrap_or_default();
    if let Some(spelled) = value.as_str().and_then(|text| spelled_by(text, wanted)) {
        *value = spelled;
    }
    match (value, schema.get("items"), schema.get("properties")) {
        (Value::Array(items), Some(item_schema), _) => {
            for item in items {
                tidy(item, item_schema, clearable);
            }
        }
        (Value::Object(fields), _, Some(known)) => {
            for (name, field) in fields {
                let Some(field_schema) = known.get(name) else { continue };
                let is_required = schema.get("required").into_iter().flat_map(list).any(|it| it == name);
                if field.as_str().is_some_and(is_blank) && !is_required && !clearable.contains(&name.as_str()) {
                    *field = Value::Null;
                }
                tidy(field, field_schema, clearable);
            }
        }
        _ => {}
    }
}

/// The JSON text for a tool's reader. `schema` is the tool's input schema.
pub fn plain_arguments(tool: &str, schema: &Value, given: Option<&Value>) -> String {
    let clearable = BLANK_CLEARS.iter().find(|(name, _)| *name == tool).map(|(_, fields)| *fields);
    let mut arguments = given.filter(|it| !it.as_str().is_some_and(is_blank)).cloned().unwrap_or_default();
    tidy(&mut arguments, schema, clearable.unwrap_or_default());
    if arguments.is_null() { String::new() } else { arguments.to_string() }
}
