//! Rewrites the forms of JSON Schema that client generators fail on.

use serde_json::{Value, json};

use super::parts::{Place, Schema, each_body, each_child, each_component, has_type};

pub fn apply(document: &mut Value) {
    each_component(document, |schema, _| simplify(schema));
    each_body(document, |schema, _| simplify(schema));
}

fn simplify(value: &mut Value) {
    if let Some(allows_anything) = value.as_bool() {
        *value = if allows_anything { json!({}) } else { json!({ "not": {} }) };
    }
    let Some(schema) = value.as_object_mut() else { return };
    use_standard_format(schema);
    drop_awkward_default(schema);
    prefer_text_to_number(schema);
    merge_words_into_enum(schema);
    each_child(schema, |child, place| {
        if let (Place::Choice, Some(choice)) = (place, child.as_object_mut()) {
            turn_word_into_enum(choice);
        }
        simplify(child);
    });
}

/// In a union, openapi-python-client never tries the choices that follow a constant.
fn turn_word_into_enum(choice: &mut Schema) {
    if let Some(word) = choice.get("const").filter(|word| word.is_string()).cloned() {
        choice.shift_remove("const");
        choice.extend([("type".into(), "string".into()), ("enum".into(), json!([word]))]);
    }
}

/// Rust's own integer types mean nothing elsewhere. The bounds stay.
fn use_standard_format(schema: &mut Schema) {
    let standard = match schema.get("format").and_then(Value::as_str) {
        Some("int8" | "int16" | "uint8" | "uint16") => "int32",
        Some("int" | "uint" | "uint32" | "uint64") => "int64",
        _ => return,
    };
    schema.insert("format".into(), standard.into());
}

/// Generators write a default into source code, and can't write a time or an object there.
fn drop_awkward_default(schema: &mut Schema) {
    let is_time = schema.get("format").is_some_and(|format| format == "date-time" || format == "date");
    if is_time || schema.get("default").is_some_and(Value::is_object) {
        schema.shift_remove("default");
    }
}

/// "String or number" would become a wrapper class, and text can say all that a number can.
/// The package's own types read `x-also-accepts`, and so take both.
fn prefer_text_to_number(schema: &mut Schema) {
    let number = ["number", "integer"].into_iter().find(|name| has_type(schema, name));
    let Some(number) = number.filter(|_| has_type(schema, "string")) else { return };
    let text = if has_type(schema, "null") { json!(["string", "null"]) } else { json!("string") };
    schema.insert("type".into(), text);
    schema.insert("x-also-accepts".into(), number.into());
    schema.retain(|keyword, _| keyword != "minimum" && keyword != "maximum");
}

/// A Rust enum with comments on its variants arrives as a union of constants, which would become a wrapper class too.
fn merge_words_into_enum(schema: &mut Schema) {
    let Some(choices) = schema.get("oneOf").and_then(Value::as_array) else { return };
    let mut words = Vec::new();
    let mut notes: Vec<_> = schema.get("description").and_then(Value::as_str).map(String::from).into_iter().collect();
    for choice in choices {
        match (choice.get("const"), choice.get("enum")) {
            (Some(Value::String(word)), _) => {
                words.push(json!(word));
                notes.extend(choice.get("description").and_then(Value::as_str).map(|it| format!("`{word}`: {it}")));
            }
            (_, Some(Value::Array(more))) if more.iter().all(Value::is_string) => words.extend(more.iter().cloned()),
            _ => return,
        }
    }
    schema.shift_remove("oneOf");
    schema.extend([("type".into(), "string".into()), ("enum".into(), words.into())]);
    schema.extend((!notes.is_empty()).then(|| ("description".into(), notes.join("\n\n").into())));
}
