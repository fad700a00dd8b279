//! What an earlier release exported opens whole.

use serde_json::{Value, json};

use crate::support::Sandbox;

/// A later release may add fields, but must keep every one that was there.
fn assert_holds(now: &Value, before: &Value, path: &str) {
    match before {
        Value::Object(fields) => {
            fields.iter().for_each(|(name, it)| assert_holds(&now[name], it, &format!("{path}.{name}")));
        }
        Value::Array(items) => {
            assert_eq!(now.as_array().unwrap().len(), items.len(), "{path}");
            items.iter().enumerate().for_each(|(index, it)| assert_holds(&now[index], it, &format!("{path}[{index}]")));
        }
        _ if path == ".format" => {}
        _ => assert_eq!(now, before, "{path}"),
    }
}

#[test]
fn an_export_of_each_format_opens_whole() {
    for sample in [
        include_str!("../formats/1/export.json"),
        include_str!("../formats/2/export.json"),
        include_str!("../formats/3/export.json"),
    ] {
        let exported: Value = serde_json::from_str(sample).unwrap();
        let mut sandbox = Sandbox::new();
        assert_eq!(sandbox.ok("world.import", exported.clone())["warnings"], json!([]));
        assert_holds(&sandbox.ok("world.export", json!({})), &exported, "");
    }
}
