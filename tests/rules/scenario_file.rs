//! Writes an exported world as a scenario file.

use serde_json::{Value, json};

/// The file's text, with a record on each line.
pub fn text(mut world: Value, name: &str, description: &str) -> String {
    world["scenario"] = json!(name);
    world["description"] = json!(description);
    world["access_codes"][0]["expires_at"] = Value::Null;
    let field = |(name, value): (&String, &Value)| match value.as_array().filter(|items| !items.is_empty()) {
        Some(items) => format!(
            "  \"{name}\": [\n    {}\n  ]",
            items.iter().map(Value::to_string).collect::<Vec<_>>().join(",\n    ")
        ),
        None => format!("  \"{name}\": {value}"),
    };
    let fields = world.as_object().unwrap().iter().filter(|(name, _)| !["clock", "random"].contains(&name.as_str()));
    format!("{{\n{}\n}}\n", fields.map(field).collect::<Vec<_>>().join(",\n"))
}
