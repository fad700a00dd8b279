//! Writes the list of each method's request fields, from which a hint names the field that was meant.

use schemars::generate::SchemaSettings;
use serde_json::Value;

use crate::rpc::{FieldPaths, Method};
use crate::tenant::all_methods;

pub fn document() -> Value {
    let paths_of = |method: &Method| {
        let mut generator = SchemaSettings::draft2020_12().with(|it| it.inline_subschemas = true).into_generator();
        FieldPaths::in_schema(method.handler.request_schema(&mut generator).as_value()).0
    };
    all_methods().map(|method| (method.name, paths_of(method))).collect()
}
