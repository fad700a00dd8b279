//! The fields that a request may have, for telling a user which one they meant.

use std::collections::BTreeSet;

use serde_json::Value;

use super::Method;
use crate::assets::Assets;
use crate::problem::{Result, nearest};

/// The paths of each method's fields, as `npm run generate` writes them.
pub const REQUEST_FIELDS: &str = "generated/request-fields.json";

/// The dotted path of each field of a request, such as `parts.name`.
pub struct FieldPaths(pub Vec<String>);

/// The schemas of a union.
pub fn alternatives(schema: &Value) -> impl Iterator<Item = &Value> {
    ["oneOf", "anyOf"].into_iter().filter_map(|key| schema.get(key)?.as_array()).flatten()
}

fn collect(schema: &Value, parent: &str, paths: &mut Vec<String>) {
    for (name, field) in schema.get("properties").and_then(Value::as_object).into_iter().flatten() {
        collect(field, &format!("{parent}{name}."), paths);
        paths.push(format!("{parent}{name}"));
    }
    alternatives(schema).chain(schema.get("items")).for_each(|inner| collect(inner, parent, paths));
}

/// `parts[3].name` becomes `parts.name`.
pub fn without_indexes(path: &str) -> String {
    path.split('[').map(|piece| piece.split_once(']').map_or(piece, |(_, rest)| rest)).collect()
}

fn parent_and_name(path: &str) -> (&str, &str) {
    path.rsplit_once('.').unwrap_or(("", path))
}

impl FieldPaths {
    /// `schema` has no `$ref`.
    pub fn in_schema(schema: &Value) -> Self {
        let mut paths = Vec::new();
        collect(schema, "", &mut paths);
        Self(paths)
    }

    pub fn of_method(method: &Method, assets: &Assets) -> Result<Self> {
        let all = assets.json(REQUEST_FIELDS)?;
        let paths = all.get(method.name).and_then(Value::as_array).into_iter().flatten();
        Ok(Self(paths.filter_map(Value::as_str).map(String::from).collect()))
    }

    /// The last name of each path, sorted.
    pub fn names(&self) -> Vec<&str> {
        self.0.iter().map(|path| parent_and_name(path).1).collect::<BTreeSet<_>>().into_iter().collect()
    }

    /// The path that is most like an unknown one.
    pub fn nearest(&self, unknown: &str) -> Option<&str> {
        let unknown = without_indexes(unknown);
        let (typed_parent, typed_name) = parent_and_name(&unknown);
        let paths = self.0.iter().map(String::as_str);
        let name = nearest(typed_name, paths.clone().map(|path| parent_and_name(path).1))?;
        paths.filter(|path| parent_and_name(path).1 == name).max_by_key(|path| parent_and_name(path).0 == typed_parent)
    }
}
