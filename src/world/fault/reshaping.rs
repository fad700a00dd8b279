//! The faults that leave a record true, and change its shape on the wire.

use serde_json::{Map, Value, json};

use super::FaultType;
use crate::assets::Assets;
use crate::problem::Result;

/// The paths of the fields that may be null, by method and by type of event, as `npm run generate` writes them.
pub const NULLABLE_FIELDS: &str = "generated/nullable-fields.json";

const LATER: &str = "added_in_a_later_release";
/// Those of a part and of an order. No other record has one of them.
const MAY_BE_BARE: [&str; 5] = ["estimated", "ordered", "order_requested", "order_confirmed", "cancelled"];

fn each_object(value: &mut Value, edit: &dyn Fn(&mut Map<String, Value>)) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(|it| each_object(it, edit)),
        Value::Object(fields) => {
            fields.values_mut().for_each(|it| each_object(it, edit));
            edit(fields);
        }
        _ => {}
    }
}

fn each_status(value: &mut Value, replacement: fn(&str) -> Option<Value>) {
    each_object(value, &|fields| {
        let other = fields.get("status").and_then(|status| replacement(status.get("type")?.as_str()?));
        fields.extend(other.map(|status| ("status".into(), status)));
    });
}

/// `path` is dotted, and goes through lists.
fn set_to_null(value: &mut Value, path: &str) {
    match (value, path.split_once('.')) {
        (Value::Array(items), _) => items.iter_mut().for_each(|it| set_to_null(it, path)),
        (Value::Object(fields), Some((name, rest))) => fields.get_mut(name).map_or((), |it| set_to_null(it, rest)),
        (Value::Object(fields), None) => drop(fields.insert(path.into(), Value::Null)),
        _ => {}
    }
}

/// `source` is the method that answered with `value`, or the type of the event that carries it.
pub fn reshape(fault: FaultType, value: &mut Value, source: &str, assets: &Assets) -> Result<()> {
    match fault {
        FaultType::UnknownFields => each_object(value, &|fields| {
            fields.insert(LATER.into(), json!({ "note": "Ignore fields that you don't know." }));
        }),
        FaultType::UnknownStatus => each_status(value, |_| Some(json!({ "type": LATER }))),
        FaultType::BareStatuses => each_status(value, |status| MAY_BE_BARE.contains(&status).then(|| status.into())),
        FaultType::NullFields => {
            let all = assets.json(NULLABLE_FIELDS)?;
            let paths = all.get(source).and_then(Value::as_array).into_iter().flatten();
            paths.filter_map(Value::as_str).for_each(|path| set_to_null(value, path));
        }
        _ => {}
    }
    Ok(())
}
