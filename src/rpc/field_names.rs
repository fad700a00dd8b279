//! The fields that a request may have, for telling a user which one they meant.

use schemars::generate::SchemaSettings;
use serde_json::Value;

use super::Method;
use crate::problem::nearest;

fn collect(schema: &Value, parent: &str, paths: &mut Vec<(String, String)>) {
    for (name, field) in schema.get("properties").and_then(Value::as_object).into_iter().flatten() {
        collect(field, &format!("{parent}{name}."), paths);
        paths.push((parent.into(), name.clone()));
    }
    let alternatives = ["oneOf", "anyOf"].into_iter().filter_map(|key| schema.get(key)?.as_array()).flatten();
    alternatives.chain(schema.get("items")).for_each(|inner| collect(inner, parent, paths));
}

/// `parts[3].name` becomes `parts.name`.
pub fn without_indexes(path: &str) -> String {
    path.split('[').map(|piece| piece.split_once(']').map_or(piece, |(_, rest)| rest)).collect()
}

/// The dotted path of the field in an inlined schema that is most like an unknown one.
pub fn nearest_field(schema: &Value, unknown: &str) -> Option<String> {
    let mut paths = Vec::new();
    collect(schema, "", &mut paths);
    let unknown = without_indexes(unknown);
    let typed = unknown.rsplit('.').next()?;
    let name = nearest(typed, paths.iter().map(|(_, name)| name.as_str()))?;
    let places = paths.iter().filter(|(_, known)| known == name);
    let (parent, _) = places.max_by_key(|(parent, _)| unknown.strip_suffix(typed) == Some(parent))?;
    Some(format!("{parent}{name}"))
}

impl Method {
    pub fn nearest_field(&self, unknown: &str) -> Option<String> {
        let mut generator = SchemaSettings::draft2020_12().with(|it| it.inline_subschemas = true).into_generator();
        nearest_field(self.handler.request_schema(&mut generator).as_value(), unknown)
    }
}
